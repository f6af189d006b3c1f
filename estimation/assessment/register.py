"""The register of assessment methods. The first to give a direct estimate is the one used."""

from importlib import import_module

from estimation.season.methods import Estimator, Method

# Each is a module with a `METHOD`. escapement/methods/ has a module of the method's name.
MODULES = [
    "counts.method",
    "mark_recapture.method",
    "surveys.method",
    "surveys.live_plus_dead",
]
METHODS: list[Method] = [import_module(f"estimation.{name}").METHOD for name in MODULES]
RATIO = Estimator("Ratio to another size class", "their ratio to {base} in the escapement sample")
REGISTERED = {
    **{key: one for method in METHODS if method.direct for key, one in method.estimators.items()},
    "ratio": RATIO,
    **{key: one for method in METHODS for key, one in method.estimators.items()},
}
ESTIMATORS = {key: one.title for key, one in REGISTERED.items()}
