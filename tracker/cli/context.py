"""`context`, `background` and `calculate`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from tracker.cli.arguments import Arguments, Commands, amount, tracker_for
from tracker.cli.documents import deliver, show
from tracker.cli.printing import report, say
from tracker.presentation.tables.workbook import check_workbook_name, workbook_of

if TYPE_CHECKING:
    from tracker.analyses.context.background import Background

# Each calculation's function, its help, and its figures in order.
_CALCULATIONS = {
    "risk": (
        "risk_from_statistics",
        "individual risk from a count of deaths, with its 95%% confidence interval",
        {"deaths": "how many died", "people": "how many were exposed"},
    ),
    "excess": (
        "excess_mortality",
        "excess mortality per thousand",
        {
            "deaths_before": "in a period before",
            "deaths_after": "in as long a period after",
            "people": "among how many",
        },
    ),
    "casualties": (
        "expected_casualties",
        "expected casualties a year, where there are no statistics",
        {"events_a_year": "how often", "area": "the area that one affects", "density": "people per unit of that area"},
    ),
    "outcome": (
        "expected_outcome",
        "the expected outcome of carrying on, and the break-even reliability",
        {"reliability": "the chance that all goes well", "profit": "if it does", "loss": "if it does not"},
    ),
}


def add_to(commands: Commands) -> None:
    _add_person(commands.add("context", context, "system --db --on --known-at --output --json", "tank-farm"))
    parser = commands.add("background", background, "--output --json", "--age 50 --work construction=2024")
    parser.add_argument("--list", action="store_true", help="list the places, occupations, habits and leisure")
    parser.add_argument("--write-tables", type=Path, metavar="FOLDER", help="write the tables there, to edit")
    _add_person(parser)
    parser = commands.add("calculate", calculate, "", "risk 434 310000")
    kinds = parser.add_subparsers(title="calculations", metavar="KIND", dest="kind", required=True)
    for kind, (_, words, figures) in _CALCULATIONS.items():
        add = kinds.add_parser(kind, help=words, description=words.replace("%%", "%"), allow_abbrev=False).add_argument
        for name, meaning in figures.items():
            add(name, type=amount, metavar=name.upper(), help=meaning)
        if kind == "risk":
            add("--years", type=amount, default=1, metavar="N", help="how long the count took (default: 1)")
            add("--accidents", type=amount, metavar="N", help="in how many accidents they died (default: one each)")
        add("--json", action="store_true", help="print one JSON document, at full precision")


def _add_person(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the person whose background risk is shown").add_argument
    add("--age", type=amount, default=40, metavar="YEARS", help="(default: 40)")
    add("--sex", choices=("male", "female"), default="male", help="(default: male)")
    add("--place", help="urban or rural (default: urban)")
    add("--work", type=_hours, action="append", metavar="NAME=HOURS", help="an occupation, hours a year; repeatable")
    add("--habit", action="append", metavar="NAME", help="such as smoking; repeatable")
    add("--leisure", type=_hours, action="append", metavar="NAME=HOURS", help="a pastime, hours a year; repeatable")
    add("--tables", type=Path, metavar="FOLDER", help="your own figures (default: ALARP_BACKGROUND, or teaching ones)")
    add("--encoding", metavar="NAME", help="of those tables, such as cp1252 or cp1251")
    add("--decimal", choices=("point", "comma"), help="their decimal mark, which settles 1,234")


def _hours(text: str) -> tuple[str, float]:
    name, _, hours = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"'{text}' lacks the name or the hours a year: write as construction=2024")
    return name, amount(hours)


def _summed(pairs: list[tuple[str, float]] | None) -> dict[str, float]:
    return {name: sum(hours for other, hours in pairs or () if other == name) for name, _ in pairs or ()}


def _background(arguments: Arguments) -> "Background":
    from tracker.analyses.context.background import background_risk

    same = {name: getattr(arguments, name) for name in ("age", "sex", "place", "tables", "encoding", "decimal")}
    work, leisure = _summed(arguments.work), _summed(arguments.leisure)
    return background_risk(work=work, habits=arguments.habit or (), leisure=leisure, **same)


def context(arguments: Arguments) -> None:
    """Show a system's risk matrices, observed risk and expected outcome, and what its risk means.

    None of it gives the verdict: `alarp status` does.
    """
    from tracker.common.new_file import write_new_file
    from tracker.presentation.tables.context import context_document, context_parts
    from tracker.presentation.tables.service import counted_as_back

    if arguments.output:
        check_workbook_name(arguments.output)
    result = tracker_for(arguments).context(arguments.system, on=arguments.on, background=_background(arguments))
    whole = context_document(result)

    def part_by_part(_: object) -> None:
        say(whole.title, *(words for _, words in counted_as_back(result.out_of_service)))
        for part in context_parts(result):
            say("")
            if part.tables:
                show(replace(part, title=part.title.upper()))
            else:
                say(part.key)

    report(arguments, result, part_by_part)
    if arguments.output:
        write_new_file(arguments.output, [workbook_of(whole)])
        if not arguments.json:
            say("", f"Wrote {arguments.output}.")


def background(arguments: Arguments) -> None:
    """Show a person's background risk of death, and its shares.

    No database is used. The figures are undated teaching figures, which --tables replaces.
    """
    from tracker.analyses.context.background import choices_in
    from tracker.analyses.context.reference import write_background_tables
    from tracker.presentation.tables.background import background_document, choices_document

    if folder := arguments.write_tables:
        write_background_tables(folder, decimal=arguments.decimal)
        words = f"Wrote the tables to {folder}. Edit them, keep them as CSV, and give --tables {folder}."
        report(arguments, {"folder": str(folder)}, lambda _: say(words))
    elif arguments.list:
        choices = choices_in(arguments.tables, encoding=arguments.encoding, decimal=arguments.decimal)
        deliver(arguments, choices, choices_document(choices))
    else:
        result = _background(arguments)
        deliver(arguments, result, background_document(result))


def calculate(arguments: Arguments) -> None:
    """Work out risk from statistics, excess mortality, expected casualties or an expected outcome.

    No database is used.
    """
    from tracker.analyses.context import calculators
    from tracker.presentation.tables.calculations import calculation_words

    function, _, figures = _CALCULATIONS[arguments.kind]
    given = {name: getattr(arguments, name) for name in (*figures, "years", "accidents") if name in arguments}
    report(arguments, getattr(calculators, function)(**given), lambda result: say(*calculation_words(result)))
