// Fixtures run side by side, and the tests of one in turn, so a fixture may keep a test's state in its fields.
// A test spends part of its time waiting for the server, so there are more workers than a small machine has cores.
[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(6)]
