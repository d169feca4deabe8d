using System.Reflection;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Repositories;

/// <summary>Finds a class that scanning took for a fragment, and that replaces built-in members without a way to the database.</summary>
internal static class ScannedFakes
{
    public static void Check(RepositoryDefinition repository, Customizations custom, List<string> problems)
    {
        var builtIn = repository.Binding.DefaultBase.GetMethods(BindingFlags.Instance | BindingFlags.Public | BindingFlags.DeclaredOnly);
        var scanned = repository.Fragments.Where(fragment => fragment.IsScanned);
        foreach (var fragment in scanned.Where(fragment => !ReachesDatabase(fragment.Component.Type, custom)))
        {
            var type = fragment.Component.Type;
            var replaced = Reflect.Lineage(fragment.Interface).SelectMany(face => face.GetMethods())
                .Where(method => !method.IsStatic && Implementations.Declared(method, type) is not null)
                .Where(method => Implementations.Namesake(method, builtIn, repository.IsPlain) is not null)
                .Select(method => method.Name).Distinct().ToList();
            if (replaced.Count > 0)
            {
                var message = $"{repository.Name}: scanning found {type.Display()}, which replaces the built-in "
                    + $"{string.Join(", ", replaced)} but takes nothing that reaches MongoDB, like an in-memory fake. "
                    + "Move it out of the scanned assemblies, or choose it with AddFragment.";
                var attributes = type.GetCustomAttributes().Concat(repository.Interface.GetCustomAttributes());
                repository.Entity.Document.Mapping.Warnings.WarnOrRefuse(new(WarningKind.ScannedFake, message, attributes), problems);
            }
        }
    }

    private static bool ReachesDatabase(Type fragment, Customizations custom) =>
        Component.ParametersOf(fragment).Any(service => IsWayToDatabase(service) || custom.IsRepository(service));

    private static bool IsWayToDatabase(Type service) => service == typeof(IServiceProvider)
        || service.Assembly == typeof(ScannedFakes).Assembly
        || service.Assembly == typeof(IMongoClient).Assembly;
}
