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

    /// <summary>A misspelt filter or sort would otherwise give other rows that look like an answer.</summary>
    private void RefuseUnknownParameters(HttpContext context)
    {
        if (context.GetEndpoint() is not { } endpoint)
        {
            return;
        }

        var known = _names.GetValue(endpoint, _ => new(
            [.. QueryNames(endpoint)], [.. HandlerParameters.OtherQueryNames(endpoint, context.RequestServices)]));
        foreach (var key in context.Request.GivenNames())
        {
            if (!known.Has(key) && !options.IgnoredParameters.Any(name => Covers(name, key)))
            {
                var choice = known.Bound.Length == 0 ? "" : $". Paging and filters take {string.Join(", ", known.Bound)}";
                throw new RequestException(key.Trim(), $"is not supported here{choice}");
            }
        }
    }

    private IEnumerable<string> QueryNames(Endpoint endpoint) => HandlerParameters.Bound(endpoint.Metadata)
        .Select(For)
        .Where(binder => binder.ReadsQuery)
        .SelectMany(binder => binder.Reads, (_, read) => read.Name);

    private static bool Covers(string pattern, string key) => pattern.EndsWith('*')
        ? key.StartsWith(pattern[..^1], StringComparison.OrdinalIgnoreCase)
        : QueryText.IsNamed(key, pattern);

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

    private sealed record KnownNames(string[] Bound, string[] Others)
    {
        // MVC binds the parts of a model from names such as range.from and ids[0].
        public bool Has(string key) => Bound.Any(name => QueryText.IsNamed(key, name))
            || Others.Any(name => key.StartsWith(name, StringComparison.OrdinalIgnoreCase)
                && (key.Length == name.Length || key[name.Length] is '.' or '['));
    }
}
