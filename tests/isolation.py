"""Keeps a test process on this machine: any address but loopback is refused before a packet leaves."""

import ipaddress
import sys


def is_loopback(host):
    host = host.decode() if isinstance(host, bytes) else host
    try:
        return host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _guard(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if not is_loopback(host):
        raise OSError(f"tests may not reach {host}")


def block_other_addresses():
    sys.addaudithook(_guard)


def ibm_urls(base):
    """Return the variables that point every URL of IBM's client at one server."""
    return {
        "IAM_URL": base,
        "GLOBAL_SEARCH_URL": base,
        "GLOBAL_CATALOG_URL": f"{base}/catalog",
        "QISKIT_IBM_URL": f"{base}/experimental/api/v1",  # that word stops the client rewriting the host
    }
