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
    Iterations,
    Large,
    Adaptivity,
    Directions,
    Tolerance,
    Bodies,
    Repair,
    Reading,
    Telemetry,
    LongTelemetry,
    Report,
}
