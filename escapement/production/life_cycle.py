"""A stock's broods from smolt to spawner, with where each figure comes from."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from escapement.production.evidence import Evidence, source_of
from escapement.production.harvest import TagHarvest, tag_harvest
from escapement.production.juveniles import JuvenileBrood, juvenile_broods
from escapement.production.shared_errors import with_shared_errors
from estimation.core.ages import Age, read_age
from estimation.core.messages import Message
from estimation.core.quantities import Estimate
from estimation.production import broods
from estimation.production.age_structured import Year
from estimation.production.broods import Return, by_brood_year, by_return_year, production
from estimation.production.ricker import Brood
from fieldforms.models import Stock
from fieldforms.seasons.models import history as h
from fieldforms.seasons.past import by_age
from fieldforms.sheets.validation import Values

Key = tuple[int, Age]
COMPLETE_ENOUGH = 0.95  # of a brood's usual ages, for a spawner-recruit analysis
USUAL_OLDEST = 6
AGED_A_YEAR = 100  # the sample that a run by age is taken to be worth


@dataclass(frozen=True)
class Sources:
    """Where a brood's spawners and recruits are from."""

    spawners: str
    recruits: str
    knows_catch: bool = True

    def __str__(self) -> str:
        return f"{self.spawners}; {self.recruits}{'' if self.knows_catch else ', with no catch'}"


class LifeCycle:
    def __init__(self, stock: Stock) -> None:
        self.evidence = Evidence(stock)
        self.sources: dict[Key, tuple[str, str]] = {}  # of the spawners, and of the landed catch

    @cached_property
    def juveniles(self) -> dict[int, JuvenileBrood]:
        return juvenile_broods(self.evidence)

    @cached_property
    def harvest(self) -> TagHarvest:
        return tag_harvest(self.evidence, self.juveniles)

    @property
    def returns(self) -> list[Return]:
        return self._returns_and_notes[0]

    @property
    def notes_on_returns(self) -> list[Message]:
        return self._returns_and_notes[1]

    @cached_property
    def _returns_and_notes(self) -> tuple[list[Return], list[Message]]:
        returns, spawners = self._ages(), self.evidence.totals(h.ESCAPEMENT)
        years = {one.year for one in returns if one.spawners_se}
        for year, total in self.evidence.size_class_totals(years):
            spawners.setdefault(year, []).append(total)
        catch_from = defaultdict(set)
        for (year, _), (_, source) in self.sources.items():
            catch_from[year].add(source)
        adopted = {year for year, sources in catch_from.items() if sources <= {"adopted", ""}}
        return with_shared_errors(returns, spawners, self.evidence.totals(h.HARVEST), adopted)

    def _ages(self) -> list[Return]:
        """Spawners and catch, by return year and age.

        An imported catch comes first, then tags plus the inriver catch, then an adopted catch.
        """
        spawners, landed, inriver, incidental, equivalent = map(
            self._by_age,
            (h.ESCAPEMENT, h.HARVEST, h.INRIVER_HARVEST, h.INCIDENTAL, h.ADULT_EQUIVALENT),
        )
        tagged = self._tagged_catch(spawners)
        by_tags = {(year, age.total) for year, age in tagged}
        tagged_broods = {year - age for year, age in by_tags}
        imported = {
            (year, age.total) for (year, age), one in landed.items() if source_of(one) == "imported"
        }
        returns = []
        keys = {*spawners, *landed, *tagged, *incidental}
        for key in sorted(keys, key=lambda k: (k[0], k[1].total, str(k[1]))):
            year, age = key
            catch, se, shared, source = 0.0, 0.0, 0.0, ""
            none_found = age.brood_year(year) in tagged_broods and key not in landed
            if ((year, age.total) in by_tags or none_found) and (year, age.total) not in imported:
                catch, se, shared = tagged.get(key, (0.0, 0.0, 0.0))
                source = "tags"
                if river := inriver.get(key):
                    catch, se = catch + river["value"], math.hypot(se, river["se"] or 0)
                    source = "tags and adopted"
            elif given := landed.get(key):
                catch, se, source = given["value"], given["se"] or 0, source_of(given)
            fish = spawners.get(key)
            self.sources[key] = source_of(fish) if fish else "", source
            returns.append(
                Return(
                    year=year,
                    age=age,
                    spawners=fish["value"] if fish else None,
                    spawners_se=fish["se"] or 0 if fish else 0,
                    landed=catch,
                    landed_se=se,
                    shared_se=shared,
                    incidental=incidental[key]["value"] if key in incidental else 0,
                    adult_equivalent=min(1, equivalent[key]["value"]) if key in equivalent else 1,
                )
            )
        return returns

    def _by_age(self, quantity: str) -> dict[Key, Values]:
        figures = by_age(self.evidence.figures, quantity).items()
        return {(year, age): one for (year, part), one in figures if (age := read_age(part))}

    def _tagged_catch(self, spawners: dict[Key, Values]) -> dict[Key, tuple[float, float, float]]:
        """The catch from tags, its SE, and the part of that SE that comes from θ.

        Tags give only a total age, so the catch goes under the commonest age with that total.
        """
        common: Counter[Age] = Counter()
        for (_, age), one in spawners.items():
            common[age] += one["value"]
        usual = {age.total: age for age, _ in reversed(common.most_common())}
        found = {}
        for (brood, year), (_, total) in self.harvest.totals(lambda catch: catch.year).items():
            fish, old = total.harvest, year - brood
            age = usual.get(old) or Age(min(1, old - 1), max(old - 2, 0))
            shared_se = fish.estimate * math.sqrt(self.harvest.g_inverse[brood])
            found[year, age] = fish.estimate, fish.se, shared_se
        return found

    @cached_property
    def last_whole_brood(self) -> int:
        """The last brood year whose ages have all returned, in seasons that are finished."""
        seasons = self.evidence.seasons.items()
        years = [year for year, life in seasons if life["unclipped"]]
        years += [one.year for one in self.returns if one.spawners is not None]
        years += self.evidence.whole(h.ESCAPEMENT)
        years = [year - (year in self.evidence.unfinished) for year in years]
        oldest = max(broods.age_shares(self.returns), default=USUAL_OLDEST)
        return max(years, default=9999) - oldest

    def knows_catch(self, returns: Iterable[Return]) -> bool:
        return any(self.sources[one.year, one.age][1] for one in returns)

    def sources_of(self, returns: Iterable[Return]) -> list[str]:
        """Where these returns' spawners are from, and where their landed catch is from."""
        pairs = [self.sources[one.year, one.age] for one in returns]
        return [", ".join(sorted(set(side) - {""})) for side in zip(*pairs, strict=True)]

    def smolt(self, brood: int) -> Estimate | None:
        return self.juveniles[brood].smolt if brood in self.juveniles else None

    def runs_by_age(self, harvest_share: float) -> dict[tuple[int, str], float]:
        """The spawners, and this share of the landed catch."""
        return {
            (one.year, str(one.age)): one.spawners
            + harvest_share * one.landed * one.adult_equivalent
            for one in self.returns
            if one.spawners is not None
        }

    @cached_property
    def parents(self) -> dict[int, Values]:
        """Each brood's spawners: as published for the brood, else that year's escapement."""
        whole = self.evidence.whole
        return whole(h.EXPANDED) | whole(h.ESCAPEMENT) | whole(h.PARENTS)

    def recruits(self, least_ocean_age: int) -> dict[int, tuple[float, float, str, bool]]:
        """By brood: the fish, their error, their source, and whether that knows their catch.

        A published figure for a brood overrides the brood table's.
        """
        counted = [one for one in self.returns if one.age.ocean >= least_ocean_age]
        found = {
            line.year: (
                line.total.production.estimate,
                line.total.production.se,
                "brood table",
                self.knows_catch(line.returns),
            )
            for line in by_brood_year(counted)
            if line.share_known >= COMPLETE_ENOUGH
        }
        published = self.evidence.whole(h.RECRUITS).items()
        return found | {y: (one["value"], one["se"] or 0, "imported", True) for y, one in published}

    def recruit_broods(self, least_ocean_age: int) -> dict[Brood, Sources]:
        """The broods whose spawners and recruits are both known, with their sources."""
        parents, females = self.parents, self.evidence.whole(h.FEMALES)
        recruits = self.recruits(least_ocean_age)
        return {
            Brood(
                year=year,
                spawners=parents[year]["value"],
                spawners_se=parents[year]["se"] or 0,
                recruits=fish,
                recruits_se=se,
                females=females[year]["value"] if year in females else None,
                smolt=smolt.estimate if (smolt := self.smolt(year)) else None,
            ): Sources(source_of(parents[year]), source, knows_catch)
            for year, (fish, se, source, knows_catch) in sorted(recruits.items())
            if year in parents
        }

    def smolt_broods(self, least_ocean_age: int) -> list[Brood]:
        """Every brood with smolt, whether or not its spawners and recruits are known."""
        recruits = self.recruits(least_ocean_age)
        return [
            Brood(
                year=year,
                spawners=self.parents[year]["value"] if year in self.parents else 0,
                recruits=recruits[year][0] if year in recruits else None,
                smolt=smolt.estimate,
            )
            for year in self.juveniles
            if (smolt := self.smolt(year))
        ]

    def years(self, least_ocean_age: int) -> list[Year]:
        """For the age-structured model: from the first year with ages to the last."""
        runs, samples = defaultdict(list), defaultdict[int, dict[int, float]](dict)
        for one in self.returns:
            if one.age.ocean >= least_ocean_age and one.spawners is not None:
                runs[one.year].append(one)
        for figure in self.evidence.figures:
            if figure["quantity"] == h.AGED and figure["part"].isdecimal():
                samples[figure["year"]][int(figure["part"])] = figure["value"]
        whole_years = {
            line.year
            for line in by_return_year([r for its in runs.values() for r in its])
            if line.share_known >= COMPLETE_ENOUGH
        }
        first = min(samples or whole_years, default=0)
        direct, harvests = self.evidence.whole(h.ESCAPEMENT), self.evidence.whole(h.HARVEST)
        index = next(reversed(self.evidence.seasons.values()), {}).get("index", {})
        years = []
        for year in range(first, max({*samples, *whole_years}, default=-1) + 1):
            aged: Counter[int] = Counter()
            harvest = cv = None
            if year in whole_years:
                total = production(runs[year])
                if self.knows_catch(runs[year]):
                    harvest = total.landed.estimate + total.incidental.estimate
                if total.landed.estimate and any(one.landed_se for one in runs[year]):
                    cv = total.landed.se / total.landed.estimate
                for one in runs[year]:
                    share = production([one]).production.estimate / (total.production.estimate or 1)
                    aged.update({one.age.total: round(AGED_A_YEAR * share, 3)})
            if year in harvests:
                harvest, cv = harvests[year]["value"], _cv(harvests[year])
            years.append(
                Year(
                    year=year,
                    harvest=harvest,
                    harvest_cv=cv,
                    spawners=direct[year]["value"] if year in direct else None,
                    spawners_cv=_cv(direct[year]) if year in direct else None,
                    aerial_count=index.get(str(year)),
                    aged=samples.get(year) or dict(aged),
                )
            )
        return years


def _cv(figure: Values) -> float | None:
    return None if figure["se"] is None or not figure["value"] else figure["se"] / figure["value"]
