"""A stand-in for Magma, for testing the bridge. It is not Magma, and it does not run `magma_src/`.

It imitates what is documented of Magma's terminal: prompts, `load`, wrapped numbers and error reports. It
knows which procedures have been loaded, answers their calls with PARI, and can be told to misbehave.
"""

import argparse
import json
import os
import re
import signal
import sys
import time
from fractions import Fraction
from pathlib import Path

POSITION = 'In file "request.m", line 1, column 9:\n>> DrdLValue([0, -1, 1, -10, -20]);\n           ^\n'
ERRORS = {
    "syntax": f"{POSITION}User error: bad syntax",
    "undeclared": f"{POSITION}User error: Identifier 'LRatio' has not been declared or assigned",
    "runtime": f"DrdLValue(\n    ainvariants: [ 0, -1 ]\n)\n{POSITION}Runtime error: Division by zero",
    "types": f"{POSITION}Runtime error in 'LRatio': Bad argument types\nArgument types given: CrvEll",
    "memory-limit": "System Error: User memory limit has been reached",
    "memory": "Current total memory usage: 9000.0MB\nSystem error: Out of memory.",
    "internal": "Magma: Internal error\nPlease mail this entire run to the developers",
    "interrupted": "[Interrupted]",
    "bare": "the curve does not have multiplicative reduction at p",
}
REFUSALS = {
    "unauthorised": "This machine is not authorised to run Magma.\n"
    "This host has the following MAC address(es):\n    00:00:00:00:00:00",
    "no-passfile": "Error: MAGMAPASSFILE not set.",
    "other": "cannot load libexample.so",
}


class StandIn:
    def __init__(self, options):
        self.options = options
        self.prompt = "> "
        self.arities = {}

    def converse(self):
        while True:
            print(self.prompt, end="", flush=True)
            if not (line := sys.stdin.readline()):
                return
            self.log(line)
            if self.options.noisy:
                print(f"\x1b[K{line}{self.prompt}", end="")
            if found := re.search(r"SetPrompt\((.*?)\);", line):
                self.prompt = "".join(re.findall(r'"(.*?)"', found[1]))
            elif found := re.fullmatch(r"print (.*);\n", line):
                print("".join(re.findall(r'"(.*?)"', found[1])))
            elif found := re.fullmatch(r'load "([^"\\]*)";\n', line):
                print(f'Loading "{found[1]}"')
                self.load(Path(found[1]).read_text())
            else:
                print(f">> {line}   ^\nUser error: bad syntax")

    def load(self, code):
        for name, parameters in re.findall(r"^procedure (\w+)\((.*)\)", code, re.MULTILINE):
            self.arities[name] = len(re.findall(r"\w+", parameters))
        if not (call := re.fullmatch(r"(\w+)\((.*)\);\n", code)):
            return
        self.log(code)
        name = call[1]
        arguments = json.loads(re.sub(r"-?\b\d+/\d+", r'"\g<0>"', f"[{call[2]}]"))
        if self.arities.get(name) != len(arguments):
            print(f"User error: Identifier '{name}' has not been declared or assigned")
            return
        fault = self.fault_for(name)
        if fault == "hang":
            self.hang()
        if fault in ERRORS:
            print(ERRORS[fault], flush=True)
            if self.options.then == "hang":
                self.hang()
            if self.options.then != "answer":
                return
        record_name, fields = ANSWERS[name](*arguments)
        if fault in FALSIFICATIONS:
            fields = {**fields, **FALSIFICATIONS[fault](fields)}
        text = "".join(f" {key}={','.join(str(v).lower() for v in values)}" for key, values in fields.items())
        self.answer(f"drdpy:{record_name}{text};", fault)

    def answer(self, record, fault):
        if fault in ("die", "cut"):
            print(f"\n{record[:-2]}", end="", flush=True)
            if fault == "die":
                os.kill(os.getpid(), signal.SIGKILL)
            return
        while fault == "flood":
            print("progress " * 1000)
        if self.options.noisy:
            print("WARNING: this may take a while")
            record = "\\\n".join(re.findall(".{1,79}", record))
        print(f"\n{record}")

    def fault_for(self, procedure):
        if procedure != self.options.on:
            return None
        if self.options.once:
            if self.options.once.exists():
                return None
            self.options.once.touch()
        return self.options.fault

    def hang(self):
        self.log("hanging\n")
        while True:
            # Magma spins when its terminal closes. A nap keeps a failing test from taking a whole core.
            time.sleep(0.01)

    def log(self, text):
        with self.options.log.open("a") as file:
            file.write(text)


def pari_backend():
    # Imported on demand: most tests need no mathematics, and start faster without it.
    from drdpy.backends.pari_backend import PariBackend

    return PariBackend()


def tate_curve(curve, p, digits):
    """The other sign of u than PARI's, as Magma is free to choose."""
    tate, a1 = pari_backend().tate_curve(curve, p, digits), curve[0]
    values = (tate.q, -tate.u, tate.r, -tate.s - a1, tate.t)
    return "tate_curve", {key: [value % p**digits] for key, value in zip("qurst", values, strict=True)}


def class_field(D):
    """Another polynomial than PARI's, as Magma is free to choose."""
    from drdpy.arithmetic.polynomials import to_pari

    shifted = to_pari(pari_backend().narrow_class_field(D).polynomial).subst("x", to_pari([1, 7]))
    return "class_field", {"polynomial": [int(c) for c in shifted.Vec()]}


def mordell_weil(curve, field, grh):
    """The request does not name D, but for a maximal order the field's discriminant is a power of it."""
    from drdpy.arithmetic.polynomials import to_pari

    degree = len(field) - 1
    D = int(to_pari(field).nfdisc().sqrtnint(degree // 2))
    group = pari_backend().mordell_weil(tuple(curve), D, tuple(field))
    x, y = ([c for P in group.generators for c in ([0] * degree + list(P[i]))[-degree:]] for i in (0, 1))
    flags = {"rank_proved": [group.rank_proved], "generators_proved": [False], "grh": [grh]}
    return "mordell_weil", {"x": x, "y": y, **flags}


ANSWERS = {
    "DrdVersion": lambda: ("version", {"version": [0, 0, 0]}),
    "DrdNegate": lambda numbers: ("negate", {"numbers": [-Fraction(number) for number in numbers]}),
    "DrdTateCurve": tate_curve,
    "DrdLValue": lambda curve: ("l_value", {"ratio": [pari_backend().algebraic_l_value(curve).ratio]}),
    "DrdClassField": class_field,
    "DrdMordellWeil": mordell_weil,
}
FALSIFICATIONS = {
    "wrong-q": lambda fields: {"q": [2 * fields["q"][0]]},
    "wrong-ratio": lambda fields: {"ratio": [2 * fields["ratio"][0]]},
    "wrong-field": lambda fields: {"polynomial": [1, 0, -1, 0, 1]},
    "wrong-generator": lambda fields: {"x": [*fields["x"][:-1], fields["x"][-1] + 1]},
    "repeated-generator": lambda fields: {"x": 2 * fields["x"], "y": 2 * fields["y"]},
    "short-generator": lambda fields: {"x": fields["x"][1:], "y": fields["y"][1:]},
    "missing-ordinate": lambda fields: {"y": fields["y"][4:]},
    "wrong-grh": lambda fields: {"grh": [not fields["grh"][0]]},
    "no-generators": lambda fields: {"x": [], "y": [], "rank_proved": [False]},
    "no-rank": lambda fields: {"rank_proved": [False], "generators_proved": [True]},
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--log", type=Path, required=True, help="gets the process id and every request")
    parser.add_argument("--fault", choices=["hang", "die", "cut", "flood", *ERRORS, *FALSIFICATIONS])
    parser.add_argument("--on", default="DrdNegate", help="the procedure that has the fault")
    parser.add_argument("--once", type=Path, help="no fault if this file exists; it is then made")
    parser.add_argument("--then", choices=["answer", "hang"], help="what follows an error or a refusal")
    parser.add_argument("--refuse", choices=REFUSALS, help="do not start")
    parser.add_argument("--noisy", action="store_true", help="echo, warn, wrap lines and repeat prompts")
    parser.add_argument("--stubborn", action="store_true", help="ignore signals and the end of input")
    parser.add_argument("-b", action="store_true", required=True)
    parser.add_argument("-n", action="store_true", required=True)
    parser.add_argument("-S", type=int)
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    stand_in = StandIn(options)
    if options.stubborn:
        for number in (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
    stand_in.log(f"pid {os.getpid()}\n")
    if options.refuse:
        print(REFUSALS[options.refuse], flush=True)
        if options.then == "hang":
            stand_in.hang()
        sys.exit(1)
    try:
        stand_in.converse()
    finally:
        if options.stubborn:
            stand_in.hang()


if __name__ == "__main__":
    main()
