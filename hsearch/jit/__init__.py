"""Turns plain Python functions, and the functions that they call, into one cached native loop."""

from hsearch.jit.closures import Bundle
from hsearch.jit.compiler import Kernel, compile_kernel, guarded, kernel_of

__all__ = ["Bundle", "Kernel", "compile_kernel", "guarded", "kernel_of"]
