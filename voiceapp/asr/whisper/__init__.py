"""Whisper on onnxruntime, under a grammar-steered beam search."""
