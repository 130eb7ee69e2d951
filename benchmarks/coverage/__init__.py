"""Simulated experiments, each repeated many times: does the 95 % interval of a fit or a mean hold the truth?"""
