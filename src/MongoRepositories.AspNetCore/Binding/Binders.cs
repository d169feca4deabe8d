using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore;

/// <summary>The application's binders, one for each handler parameter.</summary>
internal sealed class Binders(MongoWebOptions options, IServiceCollection registrations)
{
    private readonly ConcurrentDictionary<ParameterInfo, ParameterBinder> _binders = [];
    private readonly ConditionalWeakTable<Endpoint, KnownNames> _names = [];

    public static Binders Of(HttpContext context) => context.RequestServices.GetService<Binders>()
        ?? throw new InvalidOperationException("Request binding is not registered. Call services.AddMongoRepositoriesWeb().");

    public static async ValueTask<TValue?> BindAsync<TValue>(HttpContext context, ParameterInfo parameter) =>
        (TValue)await Of(context).For(parameter).BindAsync(context).ConfigureAwait(false);

    public ParameterBinder For(ParameterInfo parameter) => _binders.GetOrAdd(parameter, static (one, self) => self.Create(one), this);

    /// <summary>A misspelt filter would otherwise give unfiltered rows that look like an answer.</summary>
    public void RefuseUnknownParameters(HttpContext context)
    {
        if (context.GetEndpoint() is not { } endpoint)
        {
            return;
        }

        var known = _names.GetValue(endpoint, _ => new(
            [.. HandlerParameters.Bound(endpoint.Metadata).SelectMany(one => For(one).Reads).Where(one => !one.IsInRoute).Select(one => one.Name)],
            [.. HandlerParameters.OtherQueryNames(endpoint, context.RequestServices)]));
        foreach (var (key, values) in context.Request.Query)
        {
            if (!values.All(string.IsNullOrWhiteSpace) && !known.Has(key) && !options.IgnoredParameters.Any(name => Covers(name, key)))
            {
                throw new RequestException(key.Trim(), $"is not supported here. Paging and filters take {string.Join(", ", known.Bound)}");
            }
        }
    }

    private static bool Covers(string pattern, string key) => pattern.EndsWith('*')
        ? key.StartsWith(pattern[..^1], StringComparison.OrdinalIgnoreCase)
        : QueryText.IsNamed(key, pattern);

    private ParameterBinder Create(ParameterInfo parameter)
    {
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
