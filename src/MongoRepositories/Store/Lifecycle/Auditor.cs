using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>The time and the user of one call.</summary>
internal sealed class Auditor(IServiceProvider services)
{
    private readonly Dictionary<Type, object?> _users = [];
    private DateTimeOffset? _now;

    // Cut to the milliseconds that are stored, so that the saved object equals the one read back.
    private DateTimeOffset Now => _now ??= DateTimeOffset.FromUnixTimeMilliseconds(
        (services.GetService<TimeProvider>() ?? TimeProvider.System).GetUtcNow().ToUnixTimeMilliseconds());

    /// <summary>What an audited member is set to; null to leave it.</summary>
    public object? ValueFor(MemberModel member)
    {
        if (member.Has<CreatedDateAttribute>() || member.Has<LastModifiedDateAttribute>() || member.Has<SoftDeleteAttribute>())
        {
            return member.Type == typeof(DateTime) || member.Type == typeof(DateTime?) ? Now.UtcDateTime : (object)Now;
        }

        return _users.TryGetValue(member.Type, out var user) ? user : _users[member.Type] = Blocking.Suspend(() => UserFor(member));
    }

    private object? UserFor(MemberModel member)
    {
        var types = Reflect.PlainAndNullable(member.Type);
        foreach (var type in types)
        {
            var service = typeof(IAuditorProvider<>).MakeGenericType(type);
            if (services.GetService(service) is { } provider)
            {
                var user = service.GetMethod(nameof(IAuditorProvider<>.GetCurrentAuditor))!
                    .Invoke(provider, System.Reflection.BindingFlags.DoNotWrapExceptions, null, null, null);
                return AuditedUsers.IsNobody(member, user) ? null : user;
            }
        }

        throw new InvalidOperationException(
            $"{member.Storage.DeclaringType!.Display()}.{member.Name} is audited, but nothing tells who the user is. "
            + $"Register an IAuditorProvider<{types[0].Display()}> as a service"
            + (types is [_, var nullable] ? $", or an IAuditorProvider<{nullable.Display()}> if there may be no user." : "."));
    }
}
