"""`tuner tune`"""

import sys

import click

from tuner.cli import shared
from tuner.cli.report import form_of, rendered


@click.command()
@click.argument("file")
@shared.set_option
@click.option("--report", metavar="FILE", help="Also write the report: HTML, or Markdown for .md.")
@shared.search_options
@shared.storage_option
@shared.json_option
def tune(
    file: str,
    settings: tuple[str, ...],
    report: str | None,
    jobs: int | None,
    scheduler: str | None,
    storage: str,
    as_json: bool,
    **search: object,
) -> None:
    """Search a study file for its best design.

    The study is logged. Running the same file again resumes it, and Ctrl-C keeps what is done.
    """
    from tuner.search.ledger import serially
    from tuner.spec.spec import load_spec
    from tuner.store.store import open_store
    from tuner.terminal.console import say
    from tuner.terminal.progress import progress_bar
    from tuner.terminal.studies import present
    from tuner.tuning import Interrupted, run_study
    from tuner.workers.pool import open_pool

    if report == "-":
        raise click.BadParameter("Name a file, or use `tuner report -o -`.", param_hint="--report")
    store, form = open_store(storage), form_of(report or "-")
    try:
        with progress_bar("Reading the study") as progress, open_pool(jobs, scheduler) as pool:
            spec = load_spec(file, shared.parsed_settings(settings), None, **search)
            study = run_study(spec, store, progress, pool or serially)
    except Interrupted as stop:
        study = stop.study
    try:
        if not as_json:
            present(study, as_json)
            say("", f"Logged as {study.name} in {store.location}.")
    finally:
        # Also when the reader of the output has left, as `head` does.
        if report:
            shared.write_output(report, rendered(store, study.name, form))
    if as_json:
        # Last, so that a report that fails leaves one JSON object, the error.
        present(study, as_json)
    elif report:
        say(f"Wrote the report to {report}.")
    sys.exit({"ok": 0, "infeasible": shared.NO_DESIGN}.get(study.status, shared.FAILED))
