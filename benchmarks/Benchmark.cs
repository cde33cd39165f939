namespace AbemCluster.Benchmarks;

internal enum Benchmark
{
    Kernel,
    Dense,
    Compressed,
    Growth,
    Defaults,
    Silos,
    Traffic,
    Ranks,
    Square,
    Bodies,
    Repair,
    Reading,
}
