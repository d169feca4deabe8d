using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds the indexes of an embedded class that act on the whole document, where their author thought of the part.</summary>
internal static class EmbeddedIndexes
{
    public static IEnumerable<Warning> In(Part part)
    {
        if (part.Owner is null || part.Is(Holding.WithoutIndexes))
        {
            yield break;
        }

        var onMembers = part.Model.Members.SelectMany(
            member => member.Attributes.OfType<IndexOptionsAttribute>(),
            (member, index) => new Declaration(Part.NameOf(member), index, member.Attributes));
        var onClass = part.Model.Mapping.Annotations.WithInherited(part.Model.Type)
            .Select(attribute => attribute is NestedIndexAttribute nested ? nested.Index : attribute).OfType<IndexOptionsAttribute>()
            .Select(index => new Declaration(part.Model.Type.Display(), index, []));
        foreach (var (origin, index, attributes) in onMembers.Concat(onClass))
        {
            if (Effect(part, index) is { } effect)
            {
                yield return new(
                    WarningKind.EmbeddedIndex,
                    $"{origin} is embedded in {part.Place}, where {effect} Mark {part.Place} [IgnoreIndexes] to leave the index out.",
                    [.. attributes, .. part.Attributes]);
            }
        }
    }

    private static string? Effect(Part part, IndexOptionsAttribute index)
    {
        var expires = index is IndexedAttribute { ExpireAfterSeconds: >= 0 };
        if (part.Is(Holding.InDictionary))
        {
            var isReliedOn = (expires || index.Unique) && !part.Is(Holding.InCopyOfEntity);
            return isReliedOn ? "its index is not created, as none can reach the values of a dictionary. Hold them in a list." : null;
        }

        if (expires && part.Is(Holding.InList | Holding.InCopyOfEntity | Holding.Optional))
        {
            return "its ExpireAfterSeconds makes the server delete the whole document, and not just that part.";
        }

        if (index.Unique && part.Is(Holding.InCopyOfEntity))
        {
            return "its unique index lets only one document of the collection hold a copy with that value.";
        }

        // Whoever has made it sparse or partial has thought of what it does to the owners.
        return index is { Unique: true, Sparse: false, IsPartial: false } && part.Is(Holding.InList)
            ? "its unique index allows a value twice in one list, but not in two documents, nor two documents without items. "
                + "If no two documents may share a value, add Sparse."
            : null;
    }

    private sealed record Declaration(string Origin, IndexOptionsAttribute Index, IReadOnlyList<Attribute> Attributes);
}
