"""`esokernel golf` and `link`."""

import os
from argparse import Namespace

from esokernel.cli.errors import WrongCall
from esokernel.insight.golf import entry_for, link_for
from esokernel.insight.job import Job
from esokernel.insight.links import site_address
from esokernel.views.sharing import golf_view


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
