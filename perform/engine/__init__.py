"""The performer as a pure state machine: inputs and a time go in, messages and the next deadline come out.

Nothing here reads a clock, opens a port or starts a thread. `compiler.compile_layer` prepares a layer, `engine.Engine`
performs it under `settings.Settings`, and `status` holds what it reports.
"""
