"""Slows down the guessing of a password."""

import ipaddress
import time
from collections.abc import Callable

FREE_MISTAKES = 10  # a class may share one address
SECONDS_PER_MISTAKE = 5.0


class Attempts:
    """Each mistake puts an address in debt, which time pays off. While the debt is too high, it may not try."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._clear_at: dict[str, float] = {}

    def wait(self, address: str) -> float:
        """The seconds until this address may try again."""
        debt = self._clear_at.get(_network(address), self._clock()) - self._clock()
        return max(0.0, debt - (FREE_MISTAKES - 1) * SECONDS_PER_MISTAKE)

    def note_mistake(self, address: str) -> None:
        now = self._clock()
        network = _network(address)
        self._clear_at = {each: moment for each, moment in self._clear_at.items() if moment > now}
        self._clear_at[network] = self._clear_at.get(network, now) + SECONDS_PER_MISTAKE


def source(peer: str, claimed: str) -> str:
    """Only a proxy on this computer is believed about whom it speaks for."""
    return claimed if _parsed(peer).is_loopback else peer


def _parsed(address: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    try:
        ip = ipaddress.ip_address(address.partition("%")[0])
    except ValueError:  # Tornado lets forms such as "127.1" through
        return ipaddress.IPv4Address(0)
    return getattr(ip, "ipv4_mapped", None) or ip


def _network(address: str) -> str:
    """With IPv6, one computer commonly has a whole /64 to choose from."""
    ip = _parsed(address)
    return str(ip if ip.version == 4 else ipaddress.ip_network((ip, 64), strict=False))
