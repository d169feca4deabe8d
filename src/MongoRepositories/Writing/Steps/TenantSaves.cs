using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>Gives a saved entity the current tenant, and refuses one that names another.</summary>
internal static class TenantSaves
{
    /// <summary>The tenant's member of an entity, if a save has to fill it.</summary>
    public static MemberModel? EmptyMemberOf(object entity, EntityModel model) =>
        model.OwnTenant is { } member && CurrentTenant.IsNone(member, member.Get(entity)) ? member : null;

    /// <param name="entity">The entity, which has a tenant's member.</param>
    /// <param name="model">The model of its own class.</param>
    /// <param name="call">The call.</param>
    /// <param name="set">Sets a member so that a failure can take that back.</param>
    public static void Stamp(object entity, EntityModel model, CallContext call, Action<MemberModel, object?> set)
    {
        var (member, isEmpty) = (model.OwnTenant!, EmptyMemberOf(entity, model) is not null);
        if (call.Ignores(QueryFilterNames.Tenant))
        {
            // The document may be anyone's, so the current tenant could take it over.
            if (isEmpty)
            {
                throw new InvalidOperationException(
                    $"{model.Type.Display()}.{member.Name} is empty, and no tenant is filled in while the tenant's filter is ignored. "
                    + "Nothing was written. Set the member.");
            }

            return;
        }

        if (isEmpty)
        {
            set(member, call.Tenant.ValueFor(model));
        }

        if (!member.Codec.ToBsonValue(member.Get(entity)).Equals(call.Tenant.StoredFor(model)))
        {
            throw new InvalidOperationException(
                $"{model.Type.Display()}.{member.Name} names another tenant than the current one. Nothing was written. "
                + "Leave the member empty, or ignore the query filter QueryFilterNames.Tenant to write for another tenant.");
        }
    }
}
