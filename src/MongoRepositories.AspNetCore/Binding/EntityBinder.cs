using System.Globalization;
using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore;

/// <summary>Loads through the entity's repository, so that its database, query filters, overrides and interceptors apply.</summary>
internal sealed class EntityBinder<T> : ParameterBinder
    where T : class
{
    private readonly string _name;
    private readonly Type _repository;
    private readonly ValueParser _id;
    private readonly Func<object, object, CancellationToken, Task<T?>> _find;

    public EntityBinder(BinderSetup setup)
    {
        var route = setup.Attribute<RouteIdAttribute>() ?? new();
        var candidates = setup.Registrations.Where(service => !service.IsKeyedService)
            .Select(service => service.ServiceType)
            .Where(type => IdTypeOf(type) is not null && (route.Repository ?? type) == type)
            .Distinct()
            .ToList();
        _repository = candidates switch
        {
            [var only] => only,
            [] => throw Mistakes.Of(
                $"{route.Repository?.Name ?? "The repository"} must be registered, and extend ICrudRepository<{typeof(T).Name}, TId>."),
            _ => throw Mistakes.Of(
                $"{typeof(T).Name} has several repositories: {string.Join(", ", candidates.Select(type => type.Name))}. "
                + "Choose one with [RouteId(Repository = typeof(...))]."),
        };

        var idType = IdTypeOf(_repository)!;
        (_name, _id) = (route.Name, ValueParser.For(idType));
        _find = typeof(EntityBinder<T>).GetMethod(nameof(FindAsync), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(idType)
            .CreateDelegate<Func<object, object, CancellationToken, Task<T?>>>();
    }

    public override IEnumerable<RequestParameter> Reads => [new(_name, _id.Type, "The id.") { IsInRoute = true }];

    public override bool ReadsQuery => false;

    public override async ValueTask<object> BindAsync(HttpContext context)
    {
        var text = Convert.ToString(context.Request.RouteValues[_name], CultureInfo.InvariantCulture);
        var entity = !string.IsNullOrEmpty(text) && _id.Parse(text) is { } id
            ? await _find(context.RequestServices.GetRequiredService(_repository), id, context.RequestAborted).ConfigureAwait(false)
            : null;
        return new RouteEntity<T>(entity ?? throw new RequestException(_name, "matches nothing", StatusCodes.Status404NotFound));
    }

    private static Type? IdTypeOf(Type service) => service.GetInterfaces().Append(service)
        .Where(type => type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(ICrudRepository<,>))
        .FirstOrDefault(type => type.GenericTypeArguments[0] == typeof(T))?.GenericTypeArguments[1];

    private static Task<T?> FindAsync<TId>(object repository, object id, CancellationToken token) =>
        ((ICrudRepository<T, TId>)repository).FindByIdAsync((TId)id, token);
}
