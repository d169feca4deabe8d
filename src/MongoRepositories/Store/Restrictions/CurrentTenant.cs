using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>The tenant of one call.</summary>
internal sealed class CurrentTenant(IServiceProvider services)
{
    private readonly Dictionary<Type, object> _byType = [];

    private interface ISource
    {
        bool TryAsk(IServiceProvider services, out object? tenant);
    }

    /// <summary>Whether a value of a tenant's member stands for no tenant.</summary>
    public static bool IsNone(MemberModel member, object? tenant) => member.Codec.NonNullable.IsEmpty(tenant);

    /// <summary>The tenant as an entity with a <c>[TenantId]</c> holds it.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public object ValueFor(EntityModel entity)
    {
        var type = PlainTypeOf(entity);
        return _byType.TryGetValue(type, out var tenant) ? tenant : _byType[type] = Blocking.Suspend(() => Ask(entity));
    }

    /// <summary>The tenant as the entity's documents hold it.</summary>
    public BsonValue StoredFor(EntityModel entity) => entity.Tenant!.Member.Codec.ToBsonValue(ValueFor(entity));

    public BsonDocument FilterFor(EntityModel entity)
    {
        var (member, stored) = (entity.Tenant!, StoredFor(entity));
        var forms = HexIdRule.FormsOf(stored, member.Member.Codec);
        return member.Restrict(
            forms.Length == 1 ? new(member.Element, BsonFilter.EqualTo(stored)) : Conditions.In(member.Element, [.. forms]));
    }

    private static Type PlainTypeOf(EntityModel entity) =>
        Nullable.GetUnderlyingType(entity.Tenant!.Member.Type) ?? entity.Tenant.Member.Type;

    private static ISource[] SourcesOf(EntityModel entity) =>
        Array.ConvertAll(Reflect.PlainAndNullable(entity.Tenant!.Member.Type), type => Reflect.Create<ISource>(typeof(Source<>), [type]));

    private object Ask(EntityModel entity)
    {
        if (Delivery.In(services)?.TenantAs(PlainTypeOf(entity)) is { } ofEvent)
        {
            return ofEvent;
        }

        foreach (var source in entity.Keep(typeof(ISource), SourcesOf))
        {
            if (source.TryAsk(services, out var tenant))
            {
                return !IsNone(entity.Tenant!.Member, tenant) ? tenant! : throw new InvalidOperationException(
                    $"{entity.Tenant!.Name} is a [TenantId], but ITenantProvider<{PlainTypeOf(entity).Display()}> gave no tenant. "
                    + "Set the tenant before the call. To work on all tenants, ignore the query filter QueryFilterNames.Tenant.");
            }
        }

        throw new InvalidOperationException(
            $"{entity.Tenant!.Name} is a [TenantId], but nothing tells who the tenant is. "
            + $"Register an ITenantProvider<{PlainTypeOf(entity).Display()}> as a service.");
    }

    private sealed class Source<T> : ISource
    {
        public bool TryAsk(IServiceProvider services, out object? tenant)
        {
            var provider = services.GetService<ITenantProvider<T>>();
            tenant = provider is null ? null : provider.GetCurrentTenant();
            return provider is not null;
        }
    }
}
