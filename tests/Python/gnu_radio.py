"""Prints, as JSON, GNU Radio's rates through chains of ten blocks: messages a second, and complex samples a second."""

import json
import time

import pmt
from gnuradio import blocks, gr, pdu

BLOCKS, CIRCULATING, SECONDS, SAMPLES = 10, 1000, 3, 500_000_000


def messages() -> float:
    """The chain is closed into a ring, so that neither Python nor a source limits it and no queue overflows."""
    graph, counter = gr.top_block(), blocks.message_debug()
    chain = [pdu.pdu_set(pmt.intern("stage"), pmt.from_long(index)) for index in range(BLOCKS)]
    for block, following in zip(chain, chain[1:] + chain[:1], strict=True):
        graph.msg_connect(block, "pdus", following, "pdus")
    graph.msg_connect(chain[-1], "pdus", counter, "store")
    graph.start()
    for _ in range(CIRCULATING):
        chain[0].to_basic_block()._post(pmt.intern("pdus"), pmt.cons(pmt.make_dict(), pmt.make_u8vector(1, 0)))
    before, began = counter.num_messages(), time.perf_counter()
    time.sleep(SECONDS)
    rate = (counter.num_messages() - before) / (time.perf_counter() - began)
    graph.stop()
    graph.wait()
    return float(rate)


def samples() -> float:
    graph, size = gr.top_block(), gr.sizeof_gr_complex
    chain = [blocks.multiply_const_cc(0.6 + 0.8j) for _ in range(BLOCKS)]
    graph.connect(blocks.null_source(size), blocks.head(size, SAMPLES), *chain, blocks.null_sink(size))
    began = time.perf_counter()
    graph.run()
    return SAMPLES / (time.perf_counter() - began)


if __name__ == "__main__":
    print(json.dumps({"messages": messages(), "samples": samples()}))
