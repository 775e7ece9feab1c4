"""Turns plain Python functions, and the functions that they call, into one cached native loop, or interprets them.

A *kernel* is a plain function in the subset of Python that numba can compile. A search, a domain and a heuristic each
supply some. `compile_kernel` takes the outermost one, finds the others through its closure and globals, and has numba
inline them all, so a call across plugins costs nothing. To follow that, read `kernels`, `linking` and `compiler`.

    What plugins use
      kernels       the entry points, which choose between the compiler and the interpreter
      modes         compiled, checked, interpreted or plain
      trial         attempts some work in Python before compiling, and `background` compiles on another core meanwhile
      structure     objects, such as an open list, whose methods kernels can call
      intrinsics    unchecked array access, bit operations and other machine-level steps
      vectors       SIMD vectors

    From a function to something that runs
      closures      finds the values that a function refers to
      linking       copies a function and all that it reaches; the base of the next two
      compiler      compiles the copies with numba, or loads the result from the cache
      interpreter   runs the copies as Python, with the help of `rewriting`, `arithmetic` and `layouts`
      lowering      the LLVM code of the intrinsics, and `vector_lowering` that of the vectors
      inspection    recognises numba's objects without importing numba
      internals     every use of numba's private API

    Errors
      contracts     checks what a user's kernel returns
      diagnosis     shortens numba's errors to one line

    Doing work only once
      cache         stores compiled kernels and tables on disk
      fingerprints  digests of code and all that it depends on, which are the disk cache's keys
      memo          remembers within a process what plugins have answered
      stamps        tells `memo` whether an argument has changed
"""

from hsearch.jit.closures import Bundle, Kernel
from hsearch.jit.kernels import compile_kernel, guarded, kernel_of

__all__ = ["Bundle", "Kernel", "compile_kernel", "guarded", "kernel_of"]
