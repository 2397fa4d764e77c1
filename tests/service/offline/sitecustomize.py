"""Put on the PYTHONPATH of a server that is fed made-up addresses, so that it calls none of them."""

from worker.outgoing import calls


def refuse(*_, **__):
    raise calls.CallFailed("this server calls nobody")


# Every call goes through here, and only here is a name looked up.
calls.Caller.call = refuse
print("Outgoing calls are off.", flush=True)
