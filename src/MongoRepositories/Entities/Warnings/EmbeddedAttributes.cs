using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds the attributes that work only on an entity, in a class that is embedded.</summary>
internal static class EmbeddedAttributes
{
    /// <param name="part">The class.</param>
    /// <param name="entities">The classes that are known to have a collection.</param>
    public static IEnumerable<Warning> In(Part part, IReadOnlyCollection<Type> entities)
    {
        if (part.Owner is null || IsSnapshot(part, entities))
        {
            yield break;
        }

        var (model, annotations) = (part.Model, part.Model.Mapping.Annotations);

        // A base class of all domain objects may have a list of events that its parts never use, so only the class's own counts.
        var events = model.Type.GetMembers(Reflect.Declared).Where(member => member is not Type)
            .Select(member => new Annotated(member.Name, annotations.Of(model.Type, member).ToList()))
            .Where(member => member.Attributes.Exists(one => one is DomainEventsAttribute));
        var stored = model.Members.Select(member => new Annotated(member.Name, [.. member.Attributes]));
        foreach (var (name, attributes) in stored.Concat(events))
        {
            foreach (var attribute in attributes.Where(NeedsEntity))
            {
                yield return new(
                    WarningKind.IgnoredAttribute,
                    $"{attribute.GetType().AsAttribute()} on {model.Type.Display()}.{name} does nothing in {part.Place}, as it works only "
                        + "on an entity, not on an embedded class. Move it to the entity, or do its work in your own code and remove it.",
                    [.. attributes, .. part.Attributes]);
            }
        }
    }

    // The copy of an entity carries the stamps that it got in its own collection. The children in a tree never had any.
    private static bool IsSnapshot(Part part, IReadOnlyCollection<Type> entities)
    {
        var type = part.Model.Type;
        var isChild = part.Is(Holding.InList) && part.Root.Model == part.Model;
        var isEntity = entities.Append(part.Root.Model.Type).Any(type.IsAssignableTo)
            || part.Model.Mapping.Annotations.WithInherited(type).OfType<DocumentAttribute>().Any();
        return (isEntity && !isChild) || (part.Owner is { Owner: not null } owner && IsSnapshot(owner, entities));
    }

    private static bool NeedsEntity(Attribute attribute) => attribute is VersionAttribute or CreatedDateAttribute or CreatedByAttribute
        or LastModifiedDateAttribute or LastModifiedByAttribute or ShardKeyAttribute or TextScoreAttribute or DomainEventsAttribute
        or TenantIdAttribute or SoftDeleteAttribute or SequenceAttribute;

    private sealed record Annotated(string Name, List<Attribute> Attributes);
}
