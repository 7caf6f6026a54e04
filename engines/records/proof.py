"""Writes DRAT or a journal. For a step, call `begin_step`, `put_literal`s, then `end_step`."""

import cython
from cython.cimports.engines.native import i64, u8, u32
from cython.cimports.engines.records.proof import (
    ADD,
    HOLD,
    ProofRef,
    Step,
    StepHeader,
    end_step,
    put_byte,
)
from cython.cimports.engines.sharing.link import next_chunk_place
from cython.cimports.engines.structures.memory import resize
from cython.cimports.libc.errno import EINTR, errno
from cython.cimports.libc.string import memmove
from cython.cimports.posix.unistd import write

MOST_HINTS_BUFFERED = cython.declare(i64, 1 << 16)


@cython.cfunc
def begin_step(proof: ProofRef, step: Step, literals: i64) -> cython.void:
    """Makes room for the whole step, so that only whole steps are ever written."""
    needed = 12 * literals + 16
    if proof.size + needed > proof.capacity or proof.hints_taken > MOST_HINTS_BUFFERED:
        flush_proof(proof)
        if needed > proof.capacity:
            proof.capacity = needed + (1 << 17)
            proof.buffer = cython.cast(cython.pointer[u8], resize(proof.buffer, proof.capacity, 1))
    if proof.journal:
        proof.step_start, proof.digest = proof.size, 0
        cython.cast(cython.pointer[StepHeader], proof.buffer + proof.size).size_and_step = step
        proof.size += cython.sizeof(StepHeader)
    elif proof.binary:
        put_byte(proof, ord("a") if step == ADD else ord("d"))
    elif step != ADD:
        put_byte(proof, ord("d"))
        put_byte(proof, ord(" "))


@cython.cfunc
def end_journal_step(proof: ProofRef) -> cython.void:
    header = cython.cast(cython.pointer[StepHeader], proof.buffer + proof.step_start)
    header.digest[0], header.digest[1] = cython.cast(u32, proof.digest), proof.digest >> 32
    header.hints = 0
    if header.size_and_step == ADD:
        header.hints = proof.hints.size - proof.hints_taken
        proof.hints_taken = proof.hints.size
        proof.hint_room -= header.hints
    elif header.size_and_step == HOLD:
        proof.size = proof.step_start + cython.sizeof(StepHeader)
    header.size_and_step += proof.size - proof.step_start - cython.sizeof(StepHeader)


@cython.cfunc
def put_decimal(proof: ProofRef, name: u32, negative: cython.bint) -> cython.void:
    digits = cython.declare(u8[10])
    count = 0
    while name:
        digits[count] = ord("0") + name % 10
        name //= 10
        count += 1
    if negative:
        put_byte(proof, ord("-"))
    for index in reversed(range(count)):
        put_byte(proof, digits[index])
    put_byte(proof, ord(" "))


@cython.cfunc
def flush_proof(proof: ProofRef) -> cython.void:
    hints, taken = proof.hints, proof.hints_taken
    if proof.journal and proof.size:
        header = cython.declare(i64[3])
        header[0] = next_chunk_place(proof.joint) if proof.joint else 0
        header[1], header[2] = proof.size, 4 * taken
        write_bytes(proof, cython.cast(cython.pointer[u8], header), 24)
    write_bytes(proof, proof.buffer, proof.size)
    if taken:
        write_bytes(proof, cython.cast(cython.pointer[u8], hints.data), 4 * taken)
        hints.size -= taken
        memmove(hints.data, hints.data + taken, 4 * hints.size)
    proof.size = proof.hints_taken = 0


@cython.cfunc
def write_bytes(proof: ProofRef, data: cython.pointer[u8], size: i64) -> cython.void:
    done: i64 = 0
    while done < size and not proof.error:
        written = write(proof.descriptor, data + done, size - done)
        if written >= 0:
            done += written
        elif errno != EINTR:
            proof.error = errno


@cython.cfunc
def finish_proof(proof: ProofRef) -> cython.void:
    """Adds the empty clause."""
    begin_step(proof, ADD, 0)
    end_step(proof)
    flush_proof(proof)
