using System.Text;
using k8s;
using k8s.Models;

namespace AbemCluster.Tests.Deploy;

/// <summary>A workload's pod.</summary>
internal sealed record Pod(string Owner, V1PodTemplateSpec Template)
{
    public V1PodSpec Spec => Template.Spec;

    public V1Container Container => Spec.Containers.Single();

    public bool IsChosenBy(IDictionary<string, string>? labels) =>
        labels?.All(Template.Metadata.Labels.Contains) ?? true;

    public bool IsChosenBy(V1LabelSelector selector) =>
        IsChosenBy(selector.MatchLabels)
        && (selector.MatchExpressions ?? []).All(test =>
            test.OperatorProperty == "In" && test.Values.Contains(Template.Metadata.Labels[test.Key])
        );

    /// <summary>Null if the container declares no such port.</summary>
    public int? Port(IntOrString port) =>
        Container
            .Ports?.SingleOrDefault(own => own.Name == port.Value || $"{own.ContainerPort}" == port.Value)
            ?.ContainerPort;
}

/// <summary>An overlay as Kustomize renders it, with the Secrets of k8s/secrets. Unknown fields are refused.</summary>
internal sealed class Overlay(List<object> objects)
{
    public static readonly string[] Names =
    [
        .. new DirectoryInfo(Scratch.Built("k8s/overlays")).GetDirectories().Select(folder => folder.Name),
    ];

    public Pod[] Pods =>
        [
            .. All<V1Deployment>().Select(one => new Pod(one.Name(), one.Spec.Template)),
            .. All<V1StatefulSet>().Select(one => new Pod(one.Name(), one.Spec.Template)),
            .. All<V1Job>().Select(one => new Pod(one.Name(), one.Spec.Template)),
        ];

    public Pod this[string owner] => Pods.Single(pod => pod.Owner == owner);

    public static Task<Overlay> RenderAsync(string name) => RenderFolderAsync($"k8s/overlays/{name}");

    public static async Task<Overlay> RenderFolderAsync(string folder)
    {
        using var scratch = new Scratch();
        var parts = await Task.WhenAll(
            scratch.RunAsync("kubectl", "kustomize", Scratch.Built(folder)),
            scratch.RunAsync("bash", Scratch.Built("k8s/secrets"), "abem-tls"),
            scratch.RunAsync("bash", Scratch.Built("k8s/secrets"), "abem-passwords")
        );
        return new(
            KubernetesYaml.LoadAllFromString(string.Join("---\n", parts.Select(part => part.Output)), strict: true)
        );
    }

    public IEnumerable<T> All<T>() => objects.OfType<T>();

    /// <summary>As the kubelet makes it, with the pod's address on loopback.</summary>
    public Dictionary<string, string> Environment(Pod pod)
    {
        var variables = (pod.Container.EnvFrom ?? [])
            .SelectMany(source => Map(source.ConfigMapRef.Name))
            .ToDictionary();
        foreach (var variable in pod.Container.Env ?? [])
        {
            variables[variable.Name] = variable.ValueFrom switch
            {
                null => variable.Value,
                { SecretKeyRef: { } key } => Secret(key.Name)[key.Key],
                { FieldRef.FieldPath: "status.podIP" } => $"{Listening.PodAddress}",
                { FieldRef.FieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']" } => "uid",
                _ => throw new NotSupportedException(variable.Name),
            };
        }

        return variables;
    }

    /// <summary>The content of each file that Secrets and ConfigMaps give the container, by its path there.</summary>
    public Dictionary<string, string> Files(Pod pod) =>
        (
            from mount in pod.Container.VolumeMounts
            from file in Files(pod, mount.Name)
            select KeyValuePair.Create($"{mount.MountPath}/{file.Key}", file.Value)
        ).ToDictionary();

    private IEnumerable<KeyValuePair<string, string>> Files(Pod pod, string volume) =>
        pod.Spec.Volumes.SingleOrDefault(one => one.Name == volume) switch
        {
            { Secret: { } secret } => Secret(secret.SecretName),
            { ConfigMap: { Items: { } items } map } => items.ToDictionary(
                item => item.Path,
                item => Map(map.Name)[item.Key]
            ),
            { ConfigMap: { } map } => Map(map.Name),
            { Projected: { } all } => all.Sources.SelectMany(source => Map(source.ConfigMap.Name)),
            { EmptyDir: not null } => [],
            { PersistentVolumeClaim.ClaimName: var claim }
                when All<V1PersistentVolumeClaim>().Any(one => one.Name() == claim) => [],
            null
                when All<V1StatefulSet>()
                    .Any(set =>
                        set.Name() == pod.Owner && set.Spec.VolumeClaimTemplates.Any(claim => claim.Name() == volume)
                    ) => [],
            _ => throw new InvalidDataException($"{pod.Owner} has no volume {volume}."),
        };

    private IDictionary<string, string> Map(string name) => All<V1ConfigMap>().Single(map => map.Name() == name).Data;

    private Dictionary<string, string> Secret(string name) =>
        All<V1Secret>()
            .Single(secret => secret.Name() == name)
            .Data.ToDictionary(entry => entry.Key, entry => Encoding.UTF8.GetString(entry.Value));
}
