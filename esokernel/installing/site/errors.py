"""Why a site could not be built."""


class CannotBuild(Exception):
    """Its text is one line that names the cause."""


def last_line(output: str) -> str:
    return (output.strip().splitlines() or ["it gave no reason"])[-1].strip()
