using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace AbemCluster.Grains.Hosting;

/// <summary>What Orleans listens with, on a silo's port and on its gateway's.</summary>
internal static class Listeners
{
    /// <summary>Puts another in the place of each that Orleans has registered.</summary>
    public static void Replace(
        IServiceCollection services,
        Func<IServiceProvider, IConnectionListenerFactory, IConnectionListenerFactory> instead
    )
    {
        var listeners = services.Where(one => one.ServiceType == typeof(IConnectionListenerFactory));
        foreach (var registered in listeners.Where(one => one.IsKeyedService).ToList())
        {
            services.AddKeyedSingleton(registered.ServiceKey, (provider, key) =>
                instead(provider, (IConnectionListenerFactory)registered.KeyedImplementationFactory!(provider, key))
            );
        }
    }
}
