using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.Options;
using MongoRepositories;
using MongoRepositories.AspNetCore;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers the ASP.NET Core integration.</summary>
public static class MongoWebServiceCollectionExtensions
{
    /// <summary>
    /// Adds request binding, problem details for the library's exceptions, and OpenAPI parameters, for minimal APIs and controllers.
    /// A second call adds to the options. Wrong options stop the application's start with a <see cref="RepositoryDefinitionException"/>.
    /// </summary>
    public static IServiceCollection AddMongoRepositoriesWeb(this IServiceCollection services, Action<MongoWebOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        if (configure is not null)
        {
            services.Configure(configure);
        }

        if (services.Any(service => service.ServiceType == typeof(Binders)))
        {
            return services;
        }

        // The collection is kept to find an entity's repository in, which may be registered after this call.
        return services
            .AddSingleton(provider => new Binders(provider.GetRequiredService<IOptions<MongoWebOptions>>().Value, services))
            .AddSingleton<ProblemResponder>()
            .AddSingleton<IExceptionHandler>(provider => provider.GetRequiredService<ProblemResponder>())
            .AddSingleton<IDeveloperPageExceptionFilter>(provider => provider.GetRequiredService<ProblemResponder>())
            .AddSingleton<IStartupFilter, WebStartup>()
            .ConfigureAll<OpenApiOptions>(openApi => openApi
                .AddOperationTransformer(OpenApiParameters.AddAsync)
                .AddOperationTransformer(OpenApiEditing.AddAsync));
    }
}
