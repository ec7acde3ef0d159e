import enum


class ExitCode(enum.IntEnum):
    OK = 0
    REFUTED = 1
    BAD_INPUT = 2
    INCONCLUSIVE = 3
    FAULT = 4
