using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// The write step that refuses an upsert which could create a document without its <c>[Sequence]</c> numbers. Taking them beforehand
/// would waste them whenever the upsert finds its document.
/// </summary>
internal static class UpsertNumbers
{
    public static TargetedIntent Apply(TargetedIntent write, EntityStore store)
    {
        if (write is not UpdateIntent { IsUpsert: true } upsert
            || !store.Entity.Keep(typeof(UpsertNumbers), static entity => SequenceRules.InFamily(entity.Document).Any()))
        {
            return write;
        }

        var created = ClassCreatedBy(upsert, store);
        foreach (var member in created.Members.Where(member => member.Sequence is not null))
        {
            var given = store.GivenTo(upsert, member.ElementName).ToList();
            if (given.Count == 0 || given.Exists(MemberModel.IsNoNumber))
            {
                throw new ArgumentException(
                    $"An upsert takes no number for [Sequence] {created.Type.Display()}.{member.Name}, so it could create a document "
                    + "without one. Use Save or Insert for a new entity, or give a number in the filter or with SetOnInsert.");
            }
        }

        return write;
    }

    private static DocumentModel ClassCreatedBy(UpdateIntent upsert, EntityStore store)
    {
        var declared = store.Entity.Document;
        return declared.Family.MarkerElement is { } element && store.GivenTo(upsert, element).LastOrDefault() is { } marker
            ? declared.Family.MarkedIn(new BsonDocument(element, marker)) ?? declared
            : declared;
    }
}
