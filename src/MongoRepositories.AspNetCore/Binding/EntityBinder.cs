using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>Loads through the entity's repository, so that its database, query filters, overrides and interceptors apply.</summary>
internal sealed class EntityBinder<T> : ParameterBinder
    where T : class
{
    private readonly string _name;
    private readonly IdFinder<T> _finder;
    private readonly ValueParser _id;

    public EntityBinder(BinderSetup setup)
    {
        var route = setup.Attribute<RouteIdAttribute>() ?? new();
        var services = setup.Registrations.Where(service => !service.IsKeyedService)
            .Where(service => route.Repository is null || route.Repository == service.ServiceType);
        var candidates = IdFinder<T>.Among([.. services]);
        _finder = candidates switch
        {
            [var only] => only,
            [] => throw Mistakes.Of(
                $"{route.Repository?.Name ?? "The repository"} must be registered, and extend ICrudRepository<{typeof(T).Name}, TId> "
                + "or declare FindById."),
            _ => throw Mistakes.Of(
                $"{typeof(T).Name} has several repositories: {string.Join(", ", candidates.Select(finder => finder.Repository.Name))}. "
                + "Choose one with [RouteId(Repository = typeof(...))]."),
        };

        (_name, _id) = (route.Name, ValueParser.For(_finder.IdType));
    }

    public override IEnumerable<RequestParameter> Reads => [new(_name, _id.Type, "The id.") { IsInRoute = true }];

    public override bool ReadsQuery => false;

    public override async ValueTask<object> BindAsync(HttpContext context)
    {
        var text = Convert.ToString(context.Request.RouteValues[_name], CultureInfo.InvariantCulture);
        var entity = !string.IsNullOrEmpty(text) && _id.Parse(text) is { } id
            ? await _finder.FindAsync(context.RequestServices, id, context.RequestAborted).ConfigureAwait(false)
            : null;
        return new RouteEntity<T>(entity ?? throw new RequestException(_name, "matches nothing", StatusCodes.Status404NotFound));
    }
}
