using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Writing;

/// <summary>The write step that has a delete mark its documents. That is stamped like any update, and counted as a delete.</summary>
internal static class SoftDeletes
{
    public static TargetedIntent Apply(TargetedIntent write, EntityStore store)
    {
        if (write is not DeleteIntent delete || store.Entity.SoftDelete is not { } mark || store.Call.Ignores(QueryFilterNames.SoftDelete))
        {
            return write;
        }

        if (mark.Subtypes is not null)
        {
            throw new NotSupportedException(
                $"A delete of {store.Entity.Type.Display()} would have to mark some documents and remove others, as only some of its "
                + $"classes have [SoftDelete] {mark.Name}. Declare that in the base class, or delete each subtype on its own.");
        }

        var value = Flags.IsBool(mark.Member) ? true : store.Call.Auditor.ValueFor(mark.Member);
        var update = new BsonDocument("$set", new BsonDocument(mark.Element, mark.Member.Codec.ToBsonValue(value)));
        var stamped = (UpdateIntent)UpdateStamper.Apply(new UpdateIntent(delete.Target, update), store);
        return delete with { Marking = stamped.Update };
    }
}
