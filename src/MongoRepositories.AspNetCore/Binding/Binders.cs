using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore;

/// <summary>The application's binders, one for each handler parameter.</summary>
internal sealed class Binders(MongoWebOptions options, IServiceCollection registrations)
{
    private readonly ConcurrentDictionary<ParameterInfo, ParameterBinder> _binders = [];
    private readonly ConditionalWeakTable<Endpoint, KnownNames> _names = [];

    public static Binders Of(HttpContext context) => context.RequestServices.GetService<Binders>()
        ?? throw new InvalidOperationException("Request binding is not registered. Call services.AddMongoRepositoriesWeb().");

    public static async ValueTask<TValue?> BindAsync<TValue>(HttpContext context, ParameterInfo parameter)
    {
        var binders = Of(context);
        var binder = binders.For(parameter);
        if (binder.ReadsQuery)
        {
            binders.RefuseUnknownParameters(context);
        }

        return (TValue)await binder.BindAsync(context).ConfigureAwait(false);
    }

    public ParameterBinder For(ParameterInfo parameter) => _binders.GetOrAdd(parameter, static (one, self) => self.Create(one), this);

    /// <summary>Null for a request without an endpoint.</summary>
    public KnownNames? NamesOf(HttpContext context) =>
        context.GetEndpoint() is { } endpoint ? _names.GetValue(endpoint, _ => FindNames(endpoint, context.RequestServices)) : null;

    /// <summary>A misspelt filter or sort would otherwise give other rows that look like an answer.</summary>
    private void RefuseUnknownParameters(HttpContext context)
    {
        if (NamesOf(context) is { } known && context.Request.GivenNames().FirstOrDefault(key => !known.Accepts(key)) is { } unknown)
        {
            var choice = known.Bound.Count == 0 ? "" : $". Paging and filters take {string.Join(", ", known.Bound)}";
            throw new RequestException(unknown.Trim(), $"is not supported here{choice}");
        }
    }

    private KnownNames FindNames(Endpoint endpoint, IServiceProvider services)
    {
        var readers = HandlerParameters.Bound(endpoint.Metadata).Select(For).Where(binder => binder.ReadsQuery).ToList();
        string[] bound = [.. readers.SelectMany(binder => binder.Reads, (_, read) => read.Name)];
        string[] others = [.. HandlerParameters.OtherQueryNames(endpoint, services)];
        var declared = new KnownNames(bound, [], others, options.IgnoredParameters);
        return new(bound, [.. readers.SelectMany(binder => binder.Alternatives(declared))], others, options.IgnoredParameters);
    }

    private ParameterBinder Create(ParameterInfo parameter)
    {
        // MVC would take the type's own properties for parameters, in the OpenAPI document too.
        if (parameter.GetCustomAttributes(inherit: true).OfType<IBindingSourceMetadata>().FirstOrDefault() is { } source)
        {
            throw Mistakes.Of($"This type binds itself. Remove [{source.GetType().Name.Replace(nameof(Attribute), "")}].");
        }

        var type = BoundByAttribute.On(parameter.ParameterType)!.Binder.MakeGenericType(parameter.ParameterType.GenericTypeArguments);
        return (ParameterBinder)type.GetConstructors()[0]
            .Invoke(BindingFlags.DoNotWrapExceptions, null, [new BinderSetup(parameter, options, registrations)], null);
    }
}
