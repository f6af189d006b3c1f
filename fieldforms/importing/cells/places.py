"""Which of the season's sites and size classes a file's rows belong to."""

from functools import partial

from fieldforms.core.problems import Problem, Refused, shown, unknown_name
from fieldforms.importing.job import MOST_ASKED, Block, is_blank
from fieldforms.importing.vocabulary import squeeze


def read_sites(block: Block) -> None:
    """Each row's site: by its column, the worksheet's name, an option, or the only such site."""
    job, form = block.job, block.job.target.form
    told = job.options.get("site")
    written = block.peek("site") if "site" in block.roles else [block.tab] * len(block.lines)
    if job.context.year is None:
        block.values["site"] = [told or text or None for text in block.peek("site")]
        return
    if not job.sites:
        raise Refused("The season has no sites yet. Add them in its settings first.")
    if told and told not in job.sites:
        raise Refused([Problem(unknown_name(told, job.sites, "one of the season's sites"), "site")])
    choices = {code: name for code, (name, _) in job.sites.items()}
    ask = partial(job.ask, choices=choices, only_to_store=True)
    by_name = {squeeze(one): code for code, name in choices.items() for one in (name, code)}
    codes = {
        text: job.options.get(f"site:{text}") or by_name.get(squeeze(text)) for text in set(written)
    }
    unknown = sorted(text for text, code in codes.items() if code not in job.sites)
    usual = [code for code, (_, role) in job.sites.items() if form and role in form.usual_at]
    if not unknown and "site" in block.roles:
        block.take("site")
    for text in unknown:
        if told or (len(usual) == 1 and len(codes) == 1) or not form:
            codes[text] = told or (usual[0] if form else None)
        elif text and len(unknown) <= MOST_ASKED and (len(codes) > 1 or block.tab):
            codes[text] = ask(f"site:{text}", f"Which site is {shown(text)}?")
        else:
            codes[text] = ask("site", "Which site are these rows from?")
    if unknown and form and not told and len(usual) == 1 == len(codes):
        job.say(f"The rows were given to {choices[usual[0]]}, the only site that has this form.")
    elif told and len(unknown) > 1:
        block.say(f"The file names {len(unknown)} places. All were given to {choices[told]}.")
    others = sorted({choices[code] for code in codes.values() if told and code and code != told})
    if others:
        named = ", ".join(others)
        block.say(f"Rows that name another of the season's sites stay with it: {named}.")
    block.values["site"] = [codes[text] for text in written]


def read_size_classes(block: Block) -> None:
    """A count or a tally needs its class. A fish's own follows from its length."""
    job = block.job
    classes = {name: name for name in job.context.size_classes}
    written = block.peek("size_class")
    told = job.options.get("size_class", "")
    if job.context.year is None:
        if "size_class" in block.roles or told:
            block.values["size_class"] = [told if is_blank(t) else t.lower() for t in written]
        return
    initials = [name[0].lower() for name in classes]
    by_name = {name[0].lower(): name for name in classes if initials.count(name[0].lower()) == 1}
    by_name |= {squeeze(name): name for name in classes}
    ask = partial(job.ask, choices=classes, only_to_store=True)
    measured = "length_mm" in job.target.columns
    names: dict[str, str | None] = {}
    for text in sorted(set(written)):
        name = job.options.get(f"size_class:{text}") or by_name.get(squeeze(text)) or told
        if name in classes or measured or len(classes) == 1:
            names[text] = name if name in classes else "" if measured else min(classes)
        elif is_blank(text) or len(set(written)) > MOST_ASKED:
            names[text] = ask("size_class", "Which size class are these fish in?")
        else:
            names[text] = ask(f"size_class:{text}", f"Which size class is {shown(text)}?")
    all_known = all(is_blank(text) or squeeze(text) in by_name for text in names)
    if "size_class" in block.roles and all_known:
        block.take("size_class")
    if any(names.values()):
        block.values["size_class"] = [names[text] or "" for text in written]
