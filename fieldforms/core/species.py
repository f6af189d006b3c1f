"""Species names, and the agencies' codes for them."""

JACK_CHINOOK = "jack chinook"
CODES = {
    "410": "chinook",
    "411": JACK_CHINOOK,
    "420": "sockeye",
    "430": "coho",
    "440": "pink",
    "450": "chum",
    "540": "steelhead",
}
ALIASES = CODES | {"king": "chinook"}
NAMES = (*CODES.values(), "other")


def belonging_to(stock_species: str) -> set[str]:
    """The species whose rows enter a stock's estimates."""
    return {"chinook", JACK_CHINOOK} if stock_species == "chinook" else {stock_species}
