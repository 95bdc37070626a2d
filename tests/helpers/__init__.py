"""What tests and benchmarks share: simulators, servers, clients and made-up files."""
