using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Keeps a declared unique index to one tenant's documents that are not deleted.</summary>
internal sealed class UniqueScopes(DocumentModel root)
{
    private const string Partial = "partialFilterExpression", Expiry = "expireAfterSeconds";

    private const string MissesOld = "leaves out the documents that lack the [SoftDelete] element, and serves no look-up. "
        + "Drop it and start again on MongoDB 6.0 or later, or make that member a nullable date.";

    private readonly RestrictingMember? _tenant = RestrictingMember.Of<TenantIdAttribute>(root);
    private readonly RestrictingMember? _softDelete = RestrictingMember.Of<SoftDeleteAttribute>(root);

    /// <summary>The indexes that stand for a declared one.</summary>
    public IEnumerable<DeclaredIndex> Of(DeclaredIndex index)
    {
        if (!index.Specification.Contains("unique") || (_tenant is null && _softDelete is null))
        {
            return [index];
        }

        if (!index.Specification.Contains(Expiry))
        {
            return [Scoped(index)];
        }

        // Only an index of one key lets documents expire, and deleted ones must expire too.
        var unique = Changed(Scoped(index), form => Without(form, Expiry).Set("name", $"{form["name"]}_unique"));
        return [Changed(index, form => Without(form, "unique")), unique];
    }

    private static DeclaredIndex Changed(DeclaredIndex index, Func<BsonDocument, BsonDocument> change) => index with
    {
        Specification = change(index.Specification),
        Substitutes = [.. index.Substitutes.Select(form => form with { Specification = change(form.Specification) })],
    };

    private static BsonDocument Without(BsonDocument index, string option) => new(index.Where(element => element.Name != option));

    private static string NameOf(BsonDocument keys) => string.Join('_', keys.Select(key => $"{key.Name}_{key.Value}"));

    private static bool Tests(BsonDocument? filter, string element) => BsonFilter.Conjuncts(filter ?? []).Any(one => one.Name == element);

    private DeclaredIndex Scoped(DeclaredIndex index)
    {
        var mark = _softDelete?.Member;
        var scoped = Changed(index, form => Scoped(form, mark is null ? null : Flags.Unset(mark)));
        if (mark is null || !Flags.IsBool(mark))
        {
            return scoped;
        }

        // Before 6.0, a partial index cannot list values.
        var isFalse = new BsonDocument(mark.ElementName, mark.Codec.ToBsonValue(false));
        var whereFalse = index.Forms.Select(form => new IndexForm(Scoped(form.Specification, isFalse), form.Shortfall ?? MissesOld));
        return scoped with { Substitutes = [.. scoped.Substitutes, .. whereFalse] };
    }

    private BsonDocument Scoped(BsonDocument index, BsonDocument? notDeleted)
    {
        var keys = index["key"].AsBsonDocument;
        var (scopedKeys, declared) = (WithTenant(keys), index.GetValue(Partial, null) as BsonDocument);
        var live = _softDelete is null || Tests(declared, _softDelete.Element) ? null : notDeleted;
        if (scopedKeys == keys && live is null)
        {
            return index;
        }

        // A sparse index cannot be partial too, and would hold every document that has a tenant.
        var present = index.Contains("sparse") ? BsonFilter.Or([.. keys.Names.Select(key => Conditions.Test(key, "$exists", true))]) : null;
        var partial = BsonFilter.And([declared, present, live]);
        var scoped = Without(index, "sparse").Set("key", scopedKeys);
        scoped["name"] = index["name"] == NameOf(keys) ? NameOf(scopedKeys) : index["name"];
        return partial.ElementCount == 0 ? scoped : scoped.Set(Partial, partial);
    }

    // The tenant leads only if every query names it.
    private BsonDocument WithTenant(BsonDocument keys) =>
        _tenant is null || keys.Contains(_tenant.Element) ? keys
        : _tenant.Subtypes is null ? new BsonDocument(_tenant.Element, 1).AddRange(keys)
        : new BsonDocument(keys).Add(_tenant.Element, 1);
}
