"""mpremote's own command line, with the folder in FAKE_BOARD in place of a serial port."""

import contextlib
import io
import os
import sys

import serial.tools.list_ports
from mpremote import commands, main, transport


class Folder(transport.Transport):
    in_raw_repl = mounted = False

    def __init__(self, port, baudrate):
        if port != "FAKE":
            raise transport.TransportError(f"failed to access {port}")
        os.chdir(os.environ["FAKE_BOARD"])
        self.names = {}

    def enter_raw_repl(self, soft_reset=True):
        """There is no program to stop."""

    def close(self):
        """There is no port to close."""

    def exec(self, code, data_consumer=None):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            try:
                exec(code, self.names)
            except OSError as error:
                raise transport.TransportExecError(b"", f"OSError: {error.errno}\n") from None
        return out.getvalue().encode()

    def eval(self, expression):
        self.exec(f"_ = {expression}")
        return self.names["_"]

    def exec_raw_no_follow(self, code):
        self.pending = code
        if "machine.reset()" in code:
            open("../was_reset", "w").close()

    def follow(self, timeout, data_consumer):
        data_consumer(self.exec(self.pending))
        return b"", b""


sys.implementation._mpy = int(os.environ.get("FAKE_MPY", "4870"))  # 6.3, as on a Pico
serial.tools.list_ports.comports = list
commands.SerialTransport = Folder
sys.exit(main.main())
