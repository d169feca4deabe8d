using System.Linq.Expressions;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>A condition that the registration puts on every entity of a type.</summary>
internal sealed record QueryFilter(Type Target, Func<IServiceProvider, LambdaExpression> Predicate)
{
    /// <summary>Null if it has none, and so is ignored only with all the others.</summary>
    public string? Name { get; init; }

    /// <summary>A filter on a subtype also binds that subtype's documents where they are read as the base type.</summary>
    public IEnumerable<BoundFilter> BindTo(DocumentModel document) => document.Type.IsAssignableTo(Target) && !document.Type.IsInterface
        ? [new(this, document.Type, Subtype: null)]
        : document.Family.Models.Where(model => model.Type.IsAssignableTo(Target)).Select(model => new BoundFilter(
            this, model.Type, TypeFamily.FilterFor([model])));
}

/// <summary>A query filter, for one entity.</summary>
/// <param name="Filter">The filter.</param>
/// <param name="Entity">The class whose mapping it is rendered with.</param>
/// <param name="Subtype">The documents that it binds, if not all.</param>
internal sealed record BoundFilter(QueryFilter Filter, Type Entity, BsonDocument? Subtype)
{
    public BsonDocument Render(EntityModels models, IServiceProvider services)
    {
        var predicate = Filter.Predicate(services) ?? throw new InvalidOperationException(
            $"The query filter on {Filter.Target.Display()} returned null. To match everything, return _ => true.");
        var entity = models.Entity(Entity);
        var (rendered, origin) = entity.Render(predicate);
        var condition = Flags.WithoutNegations(entity.Rewriter.Filter(rendered, origin), entity.Document);
        return Subtype is null ? condition : BsonFilter.Or([BsonFilter.Not(Subtype), condition]);
    }
}
