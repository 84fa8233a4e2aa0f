"""Serves a GGUF model over llama.cpp's HTTP API on loopback. Arguments: the model's file, and the port."""

import signal
import sys

import xllamacpp

params = xllamacpp.CommonParams()
params.model.path = sys.argv[1]
params.hostnames = ["127.0.0.1"]
params.port = int(sys.argv[2])
params.n_ctx = 8192
params.n_parallel = 1
params.cpuparams.n_threads = params.cpuparams_batch.n_threads = 1
params.sampling.seed = 1
params.offline = True
params.ui = False

server = xllamacpp.Server(params)
signal.pause()
