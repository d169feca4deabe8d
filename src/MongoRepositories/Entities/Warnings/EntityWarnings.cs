using System.Collections.Concurrent;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds what an entity, its subtypes and its parts would lose without an error.</summary>
internal sealed class EntityWarnings
{
    private readonly ConcurrentDictionary<DocumentModel, Warning[]> _ofClass = [];

    /// <summary>Leaves out a subtype with problems, which is refused when it is first used.</summary>
    /// <param name="entity">The class to check.</param>
    /// <param name="entities">The classes that are known to have a collection.</param>
    public IEnumerable<Warning> Of(DocumentModel entity, IReadOnlyCollection<Type> entities) =>
        Part.Of(entity).Where(part => part.Model.Problems.Count == 0).SelectMany(part => Attempt.OrNone(() => Of(part, entities)))
            .Concat(ConvertedEntityRules.WarningsOf(entity));

    private static Warning[] OfClass(DocumentModel model) =>
        [.. UnstoredState.In(model), .. LostNulls.In(model), .. new MisplacedAttributes(model).Find()];

    private IEnumerable<Warning> Of(Part part, IReadOnlyCollection<Type> entities) =>
    [
        .. _ofClass.GetOrAdd(part.Model, OfClass),
        .. new IgnoredDataAnnotations(part).Find(),
        .. EmbeddedAttributes.In(part, entities),
        .. EmbeddedIndexes.In(part),
    ];
}
