namespace AbemCluster.Tests.Support;

/// <summary>A test of a program that Debian does not package. tests/run installs it wherever micromamba is.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class FactWithAttribute : FactAttribute
{
    public FactWithAttribute(params string[] programs)
    {
        Skip = Array.Find(programs, name => Programs.Find(name) is null) is { } missing
            ? $"{missing} is not on the path."
            : null;
    }
}
