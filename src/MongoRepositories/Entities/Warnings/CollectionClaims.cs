using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds classes that meet in one collection only because their names are the same.</summary>
internal sealed class CollectionClaims
{
    private readonly Lock _claiming = new();
    private readonly List<DocumentModel> _claimants = [];

    /// <summary>Notes that a class is used with its own collection, unless <c>Strict()</c> refuses that.</summary>
    public void Claim(DocumentModel document, List<string> problems)
    {
        lock (_claiming)
        {
            var before = problems.Count;
            foreach (var rival in _claimants.Where(other => MeetByAccident(other, document)))
            {
                document.Mapping.Warnings.WarnOrRefuse(Describe(rival, document), problems);
            }

            if (problems.Count == before && !_claimants.Contains(document))
            {
                _claimants.Add(document);
            }
        }
    }

    // A class that names the collection of a class with another name does so on purpose, as a second view of its documents.
    private static bool MeetByAccident(DocumentModel one, DocumentModel other) => one != other
        && one.Collection == other.Collection
        && DefaultName(one) == DefaultName(other)
        && !(NamesItsCollection(one) && NamesItsCollection(other));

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
}
