"""The results of benchmarking tools, one file for each tool."""
