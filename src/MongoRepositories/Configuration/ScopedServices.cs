using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Repositories;

namespace MongoRepositories.Configuration;

/// <summary>
/// Warns of a repository that lives outside any scope, but whose calls ask for scoped services. The container's own validation misses
/// that, as those are no constructor parameters. A program may never make such a call, so nothing is refused.
/// </summary>
internal sealed class ScopedServices(ServiceGraph graph)
{
    private static readonly string[] WritingWords = ["Save", "Insert", "Replace", "Update", "Patch", "Delete", "Remove", "Bulk"];

    /// <param name="repository">The repository.</param>
    /// <param name="isResolvedFromRoot">Whether that has happened, even if no descriptor shows who did it.</param>
    public IEnumerable<Warning> WarningsOf(RepositoryDefinition repository, bool isResolvedFromRoot)
    {
        var isReplaced = graph.Last(repository.Interface)?.ImplementationFactory?.Method.Module != typeof(ScopedServices).Module;
        var askedFor = graph.HasScoped && !isReplaced ? AskedForBy(repository) : [];
        var scoped = askedFor.SelectMany(graph.ScopedBehind).Select(NameOf).Distinct().ToList();
        if (scoped.Count == 0)
        {
            yield break;
        }

        var effect = $"whose calls use the scoped {string.Join(" and ", scoped)}. Outside a scope, such a call throws if scopes are "
            + "validated, and otherwise shares one instance with the whole application.";
        var annotations = repository.Entity.Document.Mapping.Annotations;
        List<Attribute> attributes = [.. annotations.Of(repository.Interface), .. annotations.WithInherited(repository.Entity.Type)];
        var singletons = graph.Singletons[repository.Interface].Distinct().ToList();
        foreach (var singleton in singletons)
        {
            yield return new(
                WarningKind.ScopedService,
                $"The singleton {singleton.Display()} holds {repository.Name}, {effect} Make {singleton.Display()} scoped, "
                    + "or have it resolve the repository from a scope that it creates with IServiceScopeFactory.",
                [.. attributes, .. singleton.GetCustomAttributes()]);
        }

        if (isResolvedFromRoot && singletons.Count == 0)
        {
            yield return new(
                WarningKind.ScopedService,
                $"The root provider, or a singleton, has resolved {repository.Name}, {effect} "
                    + "Resolve the repository from a scope, which IServiceScopeFactory creates.",
                attributes);
        }
    }

    private static string NameOf(ServiceGraph.Service service) => (service.Implementation ?? service.Type).Display();

    private static Type All(Type service) => typeof(IEnumerable<>).MakeGenericType(service);

    private static bool CanWrite(Type repository) => Reflect.Lineage(repository).SelectMany(face => face.GetMethods())
        .Any(method => method.IsDefined(typeof(UpdateAttribute)) || WritingWords.Any(method.Name.Contains));

    private IEnumerable<Type> AskedForBy(RepositoryDefinition repository)
    {
        var models = repository.Entity.Document.Family.Models.Prepend(repository.Entity.Document).Distinct().ToList();
        var members = models.SelectMany(model => model.Members).ToList();
        var listeners = models.SelectMany(model => Reflect.Lineage(model.Type).Concat(model.Type.GetInterfaces())).Append(typeof(object))
            .Where(subject => !subject.IsValueType).Distinct().Select(subject => All(typeof(IEntityListener<>).MakeGenericType(subject)));
        var tenants = ProvidersOf(typeof(ITenantProvider<>), members.Where(member => member.Has<TenantIdAttribute>()));
        var auditors = ProvidersOf(typeof(IAuditorProvider<>), members.Where(AuditedUsers.HoldsUser));
        var handlers = models.Select(EventSource.Of).OfType<EventSource>().SelectMany(events => HandlersOf(events.EventType));
        return listeners.Concat(tenants).Concat(CanWrite(repository.Interface) ? auditors.Concat(handlers) : []);
    }

    private static IEnumerable<Type> ProvidersOf(Type provider, IEnumerable<MemberModel> members) =>
        members.SelectMany(member => Reflect.PlainAndNullable(member.Type)).Select(type => provider.MakeGenericType(type));

    // Where events are declared as objects, nothing shows which handlers they will reach.
    private IEnumerable<Type> HandlersOf(Type declared) => graph.ServiceTypes
        .Where(service => service.IsConstructedGenericType && service.GetGenericTypeDefinition() == typeof(IDomainEventHandler<>))
        .Select(service => service.GenericTypeArguments[0])
        .Where(handled => declared.IsAssignableTo(handled) || (declared != typeof(object) && handled.IsAssignableTo(declared)))
        .Append(declared)
        .Select(handled => All(typeof(IDomainEventHandler<>).MakeGenericType(handled)));
}
