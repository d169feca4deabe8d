using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.Configuration;

/// <summary>Stands in for a container where there is none.</summary>
internal sealed class NoServices : IServiceProvider, IServiceProviderIsService
{
    public object? GetService(Type serviceType) => serviceType == typeof(IServiceProviderIsService) ? this : null;

    public bool IsService(Type serviceType) => false;
}
