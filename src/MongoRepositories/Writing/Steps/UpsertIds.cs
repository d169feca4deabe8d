using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>The write step for the id of an upsert. The server would give it an ObjectId, which not every entity can read.</summary>
internal static class UpsertIds
{
    public static TargetedIntent Apply(TargetedIntent write, EntityStore store)
    {
        if (write is not UpdateIntent { IsUpsert: true } upsert || store.Entity.Id is not { } id)
        {
            return write;
        }

        var getsId = store.GivenTo(upsert, ElementNames.Id).Any()
            || store.Entity.Keep(nameof(TakesObjectId), entity => TakesObjectId(entity.Id!.Codec));
        return getsId ? upsert : upsert with { Update = WithNewId(store.Entity, id, upsert.Update) };
    }

    /// <summary>An upsert takes its id from the filter only if that is one value, so the form in which it is stored is looked up.</summary>
    public static async ValueTask<UpdateIntent> WithStoredIdAsync(this EntityStore store, UpdateIntent update)
    {
        var target = store.Rewrite(update.Target);
        if (update.IsUpsert)
        {
            target = await store.WithIdAsReadAsync(target).ConfigureAwait(false);
        }

        var mayHaveTwoForms = update.IsUpsert && store.Entity.Id?.Codec is { IsTextOrObjectId: true } or { HasEarlierForm: true };
        var conditions = mayHaveTwoForms ? BsonFilter.Conjuncts(target.Filter).ToList() : [];
        if (conditions.Select(SoleId).FirstOrDefault(one => one is not null) is not { } id)
        {
            return update with { Target = target };
        }

        var forms = store.Entity.IdForms(id);
        var isUnwrapped = store.Entity.Id!.Codec.Wrapper is not null && !id.IsBsonDocument;
        if (isUnwrapped && !await store.MayHaveEmbeddedIdsAsync().ConfigureAwait(false))
        {
            forms = EmbeddedIds.WithoutEmbedded(forms);
        }

        var inOtherForm = forms is [_, var only] ? Conditions.Id(only) : Conditions.In(ElementNames.Id, [.. forms[1..]]);
        var stored = forms.Length == 1 ? [] : await store.FindIdsUnrestrictedAsync(inOtherForm).ConfigureAwait(false);
        var exact = Conditions.Id(stored.FirstOrDefault() ?? id);
        var others = conditions.Where(condition => !id.Equals(SoleId(condition))).Select(condition => new BsonDocument(condition));
        return update with { Target = target with { Filter = BsonFilter.And([exact, .. others]) } };

        // The filter may name the text of an id that is written as an ObjectId.
        static BsonValue? SoleId(BsonElement condition) =>
            (condition.Name == ElementNames.Id ? HexIdRule.SoleIdIn(condition.Value) : null) switch
            {
                BsonString text when HexIdCodec.IsHex(text.Value) => ObjectId.Parse(text.Value),
                var id => id,
            };
    }

    private static async ValueTask<Query> WithIdAsReadAsync(this EntityStore store, Query target)
    {
        var conditions = BsonFilter.Conjuncts(target.Filter).ToList();
        var index = conditions.FindIndex(one => one.Name == ElementNames.Id && store.Entity.WasReadInOtherForm(one.Value));
        if (index < 0)
        {
            return target;
        }

        conditions[index] = Conditions.Id(await store.AsStoredAsync(conditions[index].Value).ConfigureAwait(false)).GetElement(0);
        return target with { Filter = BsonFilter.And([.. conditions.Select(condition => new BsonDocument(condition))]) };
    }

    private static BsonValue WithNewId(EntityModel entity, MemberModel id, BsonValue update)
    {
        var generated = id.Codec.ToBsonValue(id.Codec.NewId() ?? throw new ArgumentException(
            $"An upsert of {entity.Type.Display()} needs an id, as one of type {id.Type.Display()} is not generated. "
            + "Match the id in the filter, or add SetOnInsert for it.",
            nameof(update)));
        if (update is BsonArray stages)
        {
            var keptOrNew = new BsonDocument("$ifNull", new BsonArray { "$" + ElementNames.Id, Pipelines.Literal(generated) });
            return new BsonArray(stages) { new BsonDocument("$set", new BsonDocument(ElementNames.Id, keptOrNew)) };
        }

        var operators = (BsonDocument)update.DeepClone();
        var onInsert = operators.GetValue("$setOnInsert", new BsonDocument()).AsBsonDocument;
        return operators.Set("$setOnInsert", onInsert.Add(ElementNames.Id, generated));
    }

    private static bool TakesObjectId(Codec codec)
    {
        try
        {
            return codec.ToBsonValue(codec.FromBsonValue(ObjectId.GenerateNewId())).IsObjectId;
        }
        catch (MappingException)
        {
            return false;
        }
    }
}
