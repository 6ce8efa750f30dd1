"""Proportional notation, in which space is time. Lengths are in staff spaces unless a name says otherwise."""
