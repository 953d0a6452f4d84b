"""Structural inlining (Park, Min and Chung): a recursive function, specialised for a type.

family       which functions recurse together, and down which parameter
specialiser  one instance of a function for each type that it meets, as terms
merging      which instances give nothing, and which do the same
expansion    instances in the place of their calls; surrogate functions for the rest
printer      terms as text
placing      that text as edits
"""
