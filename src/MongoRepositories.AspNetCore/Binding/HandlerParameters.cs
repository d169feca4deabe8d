using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Primitives;

namespace MongoRepositories.AspNetCore;

/// <summary>Finds a handler's parameters in its endpoint's metadata, for both endpoint styles.</summary>
internal static class HandlerParameters
{
    /// <summary>Those of this package's types.</summary>
    public static IEnumerable<ParameterInfo> Bound(IEnumerable<object> metadata) => metadata
        .SelectMany(item => item switch
        {
            IParameterBindingMetadata minimal => [minimal.ParameterInfo],
            ControllerActionDescriptor action => action.Parameters.OfType<ControllerParameterDescriptor>().Select(one => one.ParameterInfo),
            _ => [],
        })
        .Where(parameter => BoundByAttribute.On(parameter.ParameterType) is not null)
        .Distinct();

    /// <summary>The query parameters that ASP.NET Core itself binds for the handler.</summary>
    public static IEnumerable<string> OtherQueryNames(Endpoint endpoint, IServiceProvider services) =>
        endpoint.Metadata.GetMetadata<ControllerActionDescriptor>() is { } action
            ? OfAction(action, endpoint, services.GetRequiredService<IModelMetadataProvider>())
            : endpoint.Metadata.OfType<IParameterBindingMetadata>().Select(one => OfMinimal(one, endpoint)).OfType<string>();

    public static bool HasRouteParameter(Endpoint endpoint, string name) =>
        (endpoint as RouteEndpoint)?.RoutePattern.GetParameter(name) is not null;

    private static string? OfMinimal(IParameterBindingMetadata parameter, Endpoint endpoint)
    {
        var attributes = parameter.ParameterInfo.GetCustomAttributes(inherit: true);
        if (attributes.OfType<IFromQueryMetadata>().FirstOrDefault() is { } query)
        {
            return query.Name ?? parameter.Name;
        }

        var type = parameter.ParameterInfo.ParameterType;
        var isSimple = parameter.HasTryParse || type == typeof(string) || type.IsArray || type == typeof(StringValues);
        var isElsewhere = HasRouteParameter(endpoint, parameter.Name)
            || attributes.Any(one => one is IFromHeaderMetadata or IFromRouteMetadata or IFromFormMetadata or IFromBodyMetadata);
        return isSimple && !isElsewhere ? parameter.Name : null;
    }

    private static IEnumerable<string> OfAction(ControllerActionDescriptor action, Endpoint endpoint, IModelMetadataProvider models) =>
        action.Parameters.Concat(action.BoundProperties)
            .Where(parameter => parameter.BindingInfo?.BindingSource is { } source
                ? source == BindingSource.Query || source == BindingSource.Custom
                : !HasRouteParameter(endpoint, parameter.Name))
            .SelectMany(parameter => PartsOf(models.GetMetadataForType(parameter.ParameterType))
                .Append(parameter.BindingInfo?.BinderModelName ?? parameter.Name));

    // A record's attributes are on its constructor's parameters.
    private static IEnumerable<string> PartsOf(ModelMetadata model) => model is { IsComplexType: true, IsEnumerableType: false }
        ? (model.BoundConstructor?.BoundConstructorParameters ?? []).Concat(model.Properties)
            .DistinctBy(part => part.Name)
            .Where(part => part.BindingSource is null || part.BindingSource == BindingSource.Query)
            .Select(part => part.BinderModelName ?? part.Name!)
        : [];
}
