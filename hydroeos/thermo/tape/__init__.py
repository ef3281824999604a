"""Recording a formula once, to differentiate it, to run it on many points, and to write it out as C.

A formula is plain NumPy arithmetic on the numbers of one point. It is run once on stand-ins, which note each step on a
tape. How points are batched is decided here, and never in the formula.

Writing a formula:

    taped        records a model's formula and runs it, in one call: start here
    recorder     the stand-ins, and the steps that they note. Each step fills a numbered slot
    constructs   what a formula uses for branches, loops and tables
    derivatives  further steps that give a result's derivatives; `taylor` has those of a free energy

From the tape to a list of instructions:

    graph        the steps that some results need, each with the conditions that call for it
    sums         rewrites its sums to take fewer steps
    schedule     puts its steps in order
    places       where in memory their slots lie

Running that list, or writing it out:

    layout       the list as plain arrays, which `store` keeps on disk
    program      runs a layout on arrays: by replay.c, a few points at a time within the processor's cache
    interpreter  the same in NumPy, where replay.c was not compiled or fails its `proof`
    c_source     writes the list as C, for one point: cut into `parts`, each with its `c_statements`
"""
