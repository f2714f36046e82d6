"""The commands that give one report on a program: `explain`, `profile`, `golf` and `link`."""

import os
from argparse import Namespace

from esokernel.cli.errors import WrongCall
from esokernel.insight.golf import entry_for, link_for
from esokernel.insight.job import Job
from esokernel.insight.links import site_address
from esokernel.insight.profile import Profiler
from esokernel.views.reports import profile_view
from esokernel.views.sharing import golf_view


def explain(job: Job, options: Namespace) -> None:
    from esokernel.insight.formulas.explanation import explanations
    from esokernel.views.explanation import explanation_view

    print(explanation_view(job.source, explanations(job)).text)


def profile(job: Job, options: Namespace) -> None:
    """A program that fails is reported on as far as it got, and then its error is raised."""
    parts, profiler = job.parts(), Profiler()
    try:
        job.run(profiler)
    finally:
        print(f"\n{profile_view(job.source, 0, profiler.counts(), parts).text}")


def golf(job: Job, options: Namespace) -> None:
    print(golf_view(entry_for(job, _site(options))).text)


def link(job: Job, options: Namespace) -> None:
    if not (site := _site(options)):
        raise WrongCall("name the site that the link leads to, with --site URL or ESOKERNEL_SITE")
    job.parts()  # only a program is worth passing on
    try:
        print(link_for(job, job.code, site))
    except ValueError as error:
        raise WrongCall(error) from None


def _site(options: Namespace) -> str:
    site: str = options.site or os.environ.get("ESOKERNEL_SITE", "")
    try:
        if site:
            site_address(site)
    except ValueError as error:
        raise WrongCall(error) from None
    return site
