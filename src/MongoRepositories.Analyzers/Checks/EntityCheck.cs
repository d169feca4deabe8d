using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>Those of registration's warnings that an entity's own members show. Registration looks deeper.</summary>
internal sealed class EntityCheck(Repository repository, SymbolValue entity, Surroundings surroundings)
{
    private static readonly string[] NotInherited =
    [
        "VersionAttribute", "TransientAttribute", "BsonIgnoreAttribute", "IndexedAttribute", "CreatedDateAttribute", "CreatedByAttribute",
        "LastModifiedDateAttribute", "LastModifiedByAttribute", "SequenceAttribute",
    ];

    public IEnumerable<Finding> Run()
    {
        // A subtype may repeat what an abstract type lacks.
        if (entity.Symbol.IsAbstract || Accepts(entity.Symbol))
        {
            return [];
        }

        var findings = entity.Members.Where(member => member.IsSurelyStoredByDefault && !member.Attributes.Any(SymbolFacts.IsAcceptance))
            .SelectMany(member => OnInterfaces(member).Concat(DataAnnotations(member)).Concat(Expiries(member)))
            .ToList();
        return findings.Count == 0 || surroundings.AnnotatesMembers ? [] : findings;
    }

    private static bool Accepts(ITypeSymbol type) =>
        type.Lineage().Concat(type.AllInterfaces).SelectMany(owner => owner.GetAttributes()).Any(SymbolFacts.IsAcceptance);

    private static bool MayBeSaidOtherwise(StoredMember member) =>
        (member.Attributes.DataAnnotation("NotMappedAttribute") ?? member.Attributes.DataAnnotation("TimestampAttribute")) is not null;

    private static string Bracketed(string attribute) => $"[{attribute.Replace(nameof(Attribute), "")}]";

    private IEnumerable<Finding> OnInterfaces(StoredMember member) =>
        from declared in entity.Symbol.AllInterfaces.SelectMany(face => face.GetMembers(member.Name))
        where !declared.GetAttributes().Any(SymbolFacts.IsAcceptance) && !MayBeSaidOtherwise(member)
        from name in NotInherited
        where declared.GetAttributes().Named(name) is not null && member.Attributes.Named(name) is null
        select Found(
            Rules.IgnoredAttribute,
            $"{Bracketed(name)} on {declared.ContainingType.Name}.{member.Name} does nothing, as a class does not inherit the attributes "
                + $"of an interface. Repeat it on {NameOf(member)}.");

    private IEnumerable<Finding> DataAnnotations(StoredMember member)
    {
        var isStoredAnyway = member.Attributes.DataAnnotation("NotMappedAttribute") is not null
            && member is { GivenName: null, IsMarkedAsId: false } && member.Attributes.Named("BsonElementAttribute") is null;
        if (isStoredAnyway && IgnoresDataAnnotations())
        {
            yield return Found(
                Rules.IgnoredAttribute,
                $"[NotMapped] on {NameOf(member)} does nothing: the member is stored. Call UseDataAnnotations(), or mark it [Transient].");
        }

        var guardsNothing = member.Attributes.DataAnnotation("TimestampAttribute") is not null
            && entity.Members.All(other => other.Attributes.Named("VersionAttribute") is null);
        if (guardsNothing && IgnoresDataAnnotations())
        {
            yield return Found(
                Rules.IgnoredAttribute,
                $"[Timestamp] on {NameOf(member)} does nothing: one save can overwrite another. "
                    + "Call UseDataAnnotations(), or mark an int or a long [Version].");
        }
    }

    private IEnumerable<Finding> Expiries(StoredMember member)
    {
        if (member.IsReference || member.HasOwnSerializer || member.Attributes.Named("IgnoreIndexesAttribute") is not null)
        {
            return [];
        }

        var value = surroundings.Defaults.Of(member.Type);
        var part = value.Leaf;
        var isListOrCopy = part.Kind == ValueKind.Document && (value.Kind == ValueKind.Collection || part.SureId is not null);
        if (!isListOrCopy || entity.Symbol.Lineage().Exists(part.Symbol.Same) || Accepts(part.Symbol))
        {
            return [];
        }

        return part.Members
            .Where(inner => inner.IsStoredByDefault && !inner.Attributes.Any(SymbolFacts.IsAcceptance))
            .Where(inner => inner.Attributes.Named("IndexedAttribute")?.Option("ExpireAfterSeconds") is >= 0)
            .Where(_ => !surroundings.ChoosesSerializers && member.IsSurelyStored)
            .Select(inner => Found(
                Rules.EmbeddedExpiry,
                $"{part.Symbol.Name}.{inner.Name} is embedded in {NameOf(member)}, where its ExpireAfterSeconds makes the server delete "
                    + $"the whole document, and not just that part. Mark {NameOf(member)} [IgnoreIndexes] to leave the index out."));
    }

    private bool IgnoresDataAnnotations() => surroundings.Registers && !surroundings.UsesDataAnnotations;

    private string NameOf(StoredMember member) => $"{entity.Symbol.Name}.{member.Name}";

    // The entity may be in another project, and is only stored because of this interface.
    private Finding Found(DiagnosticDescriptor rule, string message) => new(rule, message, new(repository.Interface.Locations[0]));
}
