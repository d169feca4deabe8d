using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds classes that meet in one collection only because their names are the same.</summary>
internal sealed class CollectionClaims
{
    private readonly Lock _claiming = new();
    private readonly List<Claimant> _claimants = [];

    /// <summary>Notes that a class is used with its own collection, unless <c>Strict()</c> refuses that.</summary>
    public void Claim(DocumentModel document, List<string> problems)
    {
        var claimant = new Claimant(document, DefaultName(document), NamesItsCollection(document));
        lock (_claiming)
        {
            var before = problems.Count;
            foreach (var rival in _claimants.Where(other => MeetByAccident(other, claimant)))
            {
                document.Mapping.Warnings.WarnOrRefuse(Describe(rival.Document, document), problems);
            }

            if (problems.Count == before && !_claimants.Exists(other => other.Document == document))
            {
                _claimants.Add(claimant);
            }
        }
    }

    // A class that names the collection of a class with another name does so on purpose, as a second view of its documents.
    private static bool MeetByAccident(Claimant one, Claimant other) => !(one.NamesItsCollection && other.NamesItsCollection)
        && one.DefaultName == other.DefaultName
        && one.Document != other.Document
        && one.Document.Collection == other.Document.Collection;

    private static string DefaultName(DocumentModel document) =>
        document.Mapping.Conventions.CollectionNaming.Apply(document.Type.Name.Split('`')[0]);

    private static bool NamesItsCollection(DocumentModel document) =>
        AttributesOf(document).OfType<DocumentAttribute>().Any(attribute => attribute.Collection is not null);

    private static IEnumerable<Attribute> AttributesOf(DocumentModel document) => document.Mapping.Annotations.WithInherited(document.Type);

    private static Warning Describe(DocumentModel first, DocumentModel second) => new(
        WarningKind.SharedCollection,
        $"{FullName(first.Type)} and {FullName(second.Type)} are both stored in the collection '{first.Collection}', because of their "
            + "names, so each reads, overwrites and deletes the other's documents. "
            + "Give each a collection with [Document(\"name\")], or with Map<T> and ToCollection.",
        AttributesOf(first).Concat(AttributesOf(second)));

    private static string FullName(Type type) =>
        type.DeclaringType is { } outer ? $"{FullName(outer)}.{type.Display()}" : $"{type.Namespace}.{type.Display()}".TrimStart('.');

    // Each class is compared with every other, so what takes reflection is worked out once.
    private sealed record Claimant(DocumentModel Document, string DefaultName, bool NamesItsCollection);
}
