"""The limits in a browser, where some of them cannot be raised far."""

from esokernel.engine.limits import Limits

# Deeper blocks or lists overflow the browser's own stack, and past 2 GB addresses go wrong.
CEILINGS = {"nesting": 2_000, "depth": 2_000, "memory": 1_500}


class BrowserLimits(Limits):
    def with_setting(self, name: str, text: str) -> Limits:
        limits = super().with_setting(name, text)
        if name in CEILINGS and getattr(limits, name) > CEILINGS[name]:
            raise ValueError(f"in a browser, the {name} limit goes up to {CEILINGS[name]:,}")
        return limits
