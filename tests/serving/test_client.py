"""The client through which the server talks to a kernel."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor

import zmq
import zmq.asyncio
from jupyter_client.session import Session

from convlab.cli.serving.kernels.client import CellClient


def test_a_reply_that_arrives_just_before_a_send_is_not_missed():
    async def exchange(ours, theirs):
        session = Session()
        channel = CellClient().shell_channel_class(ours, session)
        waiting = asyncio.ensure_future(channel.get_msg())
        await asyncio.sleep(0.1)
        channel.send(session.msg("execute_request"))
        await asyncio.sleep(0.1)
        session.send(theirs, "execute_reply")
        time.sleep(0.05)  # The reply arrives while the event loop is busy.
        channel.send(session.msg("comm_msg"))
        return await asyncio.wait_for(waiting, 5)

    with zmq.Context() as context, context.socket(zmq.DEALER) as theirs:
        port = theirs.bind_to_random_port("tcp://127.0.0.1")
        with zmq.asyncio.Context.shadow(context).socket(zmq.DEALER) as ours:
            ours.linger = theirs.linger = 0
            ours.connect(f"tcp://127.0.0.1:{port}")
            with ThreadPoolExecutor(1) as pool:  # Playwright may have an event loop running in this thread.
                reply = pool.submit(asyncio.run, exchange(ours, theirs)).result()
    assert reply["msg_type"] == "execute_reply"
