using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>The compiled methods of a stored class, and which of them run when it is saved or loaded.</summary>
internal sealed class ClassCode
{
    private const BindingFlags Everything = Reflect.Declared | BindingFlags.Static;

    public ClassCode(DocumentModel document, Creator creator)
    {
        Methods = [.. Reflect.Lineage(document.Type).Where(owner => !Reflect.IsFramework(owner)).SelectMany(WithGeneratedTypes)
            .SelectMany(owner => owner.GetMethods(Everything).Concat<MethodBase>(owner.GetConstructors(Reflect.Declared)))
            .Select(method => new MethodCode(method))];
        var stored = document.Members.Append(document.ExtraElements).Select(member => member?.Storage).OfType<PropertyInfo>().ToList();
        Getters = Reach(stored.Select(property => property.GetMethod));
        Setters = Reach(stored.Select(property => property.SetMethod));
        Creation = Reach([creator.Call(creator.Arguments.Select(argument => argument.Default)) switch
        {
            NewExpression created => created.Constructor,
            MethodCallExpression factory => factory.Method,
            _ => null,
        }]);
    }

    public List<MethodCode> Methods { get; }

    /// <summary>What runs when the stored properties are read.</summary>
    public HashSet<MethodCode> Getters { get; }

    /// <summary>What runs when the stored properties are set.</summary>
    public HashSet<MethodCode> Setters { get; }

    /// <summary>What runs when an object is created for a document.</summary>
    public HashSet<MethodCode> Creation { get; }

    /// <summary>These methods, and those of the class that they call.</summary>
    public HashSet<MethodCode> Reach(IEnumerable<MethodBase?> starts)
    {
        HashSet<MethodCode> reached = [];
        Queue<MethodBase> waiting = new(starts.OfType<MethodBase>());
        while (waiting.TryDequeue(out var called))
        {
            foreach (var code in Methods.Where(code => Answers(code.Method, called)).Where(reached.Add))
            {
                code.Calls.ToList().ForEach(waiting.Enqueue);
            }
        }

        return reached;
    }

    private static bool Answers(MethodBase method, MethodBase called) => method.HasSameMetadataDefinitionAs(called)
        || (method is MethodInfo { IsVirtual: true } overriding && overriding.GetBaseDefinition().HasSameMetadataDefinitionAs(called));

    // The bodies of lambdas, iterators and asynchronous methods are in nested types.
    private static IEnumerable<Type> WithGeneratedTypes(Type owner) => owner.GetNestedTypes(BindingFlags.NonPublic)
        .Where(nested => nested.IsDefined(typeof(CompilerGeneratedAttribute))).Prepend(owner);
}
