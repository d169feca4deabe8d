using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore;

/// <summary>Makes the value of one handler parameter from each request. Its constructor checks the parameter's configuration.</summary>
internal abstract class ParameterBinder
{
    /// <summary>What it reads from a request.</summary>
    public abstract IEnumerable<RequestParameter> Reads { get; }

    public virtual bool ReadsQuery => true;

    /// <summary>What else it reads on an endpoint, where the application has no use of its own for those names.</summary>
    public virtual IEnumerable<string> Alternatives(KnownNames? names) => [];

    public abstract ValueTask<object> BindAsync(HttpContext context);
}

/// <summary>A query or route parameter, as the OpenAPI document shows it.</summary>
internal sealed record RequestParameter(string Name, Type Type, string Description)
{
    public bool IsInRoute { get; init; }

    /// <summary>False for the second style of paging, as a page such as Scalar would send the defaults of both.</summary>
    public bool IsListed { get; init; } = true;

    public int? Minimum { get; init; }

    public int? Default { get; init; }

    /// <summary>How often it can be given; null for once.</summary>
    public int? MaxValues { get; init; }
}

/// <summary>What a binder is made from.</summary>
internal sealed record BinderSetup(ParameterInfo Parameter, MongoWebOptions Options, IServiceCollection Registrations)
{
    public QueryBindingAttribute Query => field ??= Attribute<QueryBindingAttribute>() ?? new();

    public TAttribute? Attribute<TAttribute>()
        where TAttribute : Attribute =>
        Parameter.GetCustomAttributes(typeof(TAttribute), inherit: true).OfType<TAttribute>().FirstOrDefault();

    public string Prefixed(string name) => string.IsNullOrWhiteSpace(Query.Prefix) ? name : $"{Query.Prefix.Trim()}_{name}";

    public Rules<T> Rules<T>()
        where T : class => (Rules<T>?)Options.Rules.GetValueOrDefault((typeof(T), Query.AllowList))
        ?? (Query.AllowList is { } name
            ? throw Mistakes.Of($"There is no allow-list '{name}' for {typeof(T).Name}. Add it with Allow<{typeof(T).Name}>(name, ...).")
            : new());
}
