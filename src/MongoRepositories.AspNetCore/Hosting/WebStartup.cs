using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace MongoRepositories.AspNetCore;

/// <summary>Puts the error handling around the pipeline, and checks the configuration before the server listens.</summary>
internal sealed class WebStartup(IOptions<MongoWebOptions> options, Binders binders, ProblemResponder responder) : IStartupFilter
{
    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        app.Use(responder.InvokeAsync);
        next(app);

        var mistakes = new Mistakes();
        CheckLimit(nameof(MongoWebOptions.MaxSize), options.Value.MaxSize, int.MaxValue, mistakes);
        CheckLimit(nameof(MongoWebOptions.DefaultSize), options.Value.DefaultSize, int.MaxValue, mistakes);
        CheckLimit(nameof(MongoWebOptions.MaxSortKeys), options.Value.MaxSortKeys, 16, mistakes);
        CheckLimit(nameof(MongoWebOptions.MaxFilterValues), options.Value.MaxFilterValues, 1000, mistakes);
        foreach (var rules in options.Value.Rules.Values)
        {
            rules.Compile(app.ApplicationServices, mistakes);
        }

        foreach (var endpoint in app.ApplicationServices.GetService<EndpointDataSource>()?.Endpoints ?? [])
        {
            Check(endpoint, app.ApplicationServices, mistakes);
        }

        mistakes.ThrowIfAny();
    };

    private static void CheckLimit(string name, int value, int most, Mistakes mistakes)
    {
        if (value < 1 || value > most)
        {
            mistakes.Add($"MongoWebOptions.{name} is {value}. Set it to a number from 1 to {most}.");
        }
    }

    private void Check(Endpoint endpoint, IServiceProvider services, Mistakes mistakes)
    {
        // An action without a route attribute has an endpoint for every conventional route, and needs its id in only one.
        var isConventional = endpoint.Metadata.GetMetadata<ControllerActionDescriptor>() is { AttributeRouteInfo: null };
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var parameter in HandlerParameters.Bound(endpoint.Metadata))
        {
            mistakes.Check($"{endpoint.DisplayName}, parameter '{parameter.Name}'", () =>
            {
                if (binders.For(parameter) is EditBinder edit)
                {
                    edit.Prepare(services, endpoint.Metadata);
                }
                else if (parameter.IsDefined(typeof(RequireIfMatchAttribute), inherit: true))
                {
                    throw Mistakes.Of("[RequireIfMatch] does nothing here. Put it on a MergePatch<T> or an ETag<T>.");
                }

                foreach (var read in binders.For(parameter).Reads)
                {
                    if (read.IsInRoute && !isConventional && !HandlerParameters.HasRouteParameter(endpoint, read.Name))
                    {
                        throw Mistakes.Of($"The route has no {{{read.Name}}}. Name the one that holds the id with [RouteId(name)].");
                    }

                    if (!read.IsInRoute && !taken.Add(read.Name))
                    {
                        throw Mistakes.Of($"'{read.Name}' is read twice. Set [QueryBinding(Prefix = ...)], or rename the filter.");
                    }
                }
            });
        }
    }
}
