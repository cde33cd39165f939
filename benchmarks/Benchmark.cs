namespace AbemCluster.Benchmarks;

internal enum Benchmark
{
    Kernel,
    Dense,
    Compressed,
    Bandwidth,
    Loop,
    Start,
    Growth,
    Defaults,
    Silos,
    Traffic,
    Ranks,
    Square,
    Iterations,
    Large,
    Largest,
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
