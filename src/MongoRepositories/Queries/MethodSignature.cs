using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>A method of a repository interface, and how errors name it.</summary>
internal sealed class MethodSignature(Type repository, MethodInfo method, MethodDeclarations declarations)
{
    private readonly bool[] _skipsIfNull = Array.ConvertAll(method.GetParameters(), one => declarations.SkipsIfNull(one.Position));

    public MethodInfo Method => method;

    /// <summary>Where an <see cref="AcceptWarningAttribute"/> for the method may be.</summary>
    public IEnumerable<Attribute> Acceptances => declarations.Acceptances.Concat(repository.GetCustomAttributes());

    public bool? SameItem => Declared<SameItemAttribute>()?.Required;

    public ParameterInfo[] Parameters { get; } = method.GetParameters();

    public TAttribute? Declared<TAttribute>()
        where TAttribute : Attribute => (TAttribute?)Array.Find(declarations.Attributes, attribute => attribute is TAttribute);

    public string NameOf(int position) => declarations.ParameterNames[position];

    public Type TypeOf(int position) => Parameters[position].ParameterType is { IsByRef: true } reference
        ? reference.GetElementType()!
        : Parameters[position].ParameterType;

    public object Required(object? argument, int position) => argument ?? throw new ArgumentNullException(
        NameOf(position), $"{this} needs a value here. Null does not skip a condition, unless the parameter has [SkipIfNull].");

    public bool SkipsIfNull(int position) => _skipsIfNull[position];

    public bool IsSkipped(object?[] arguments, int position) => _skipsIfNull[position] && arguments[position] is null;

    public MethodView ToView(string name) =>
        new(name, [.. Parameters.Select(ViewOf)], new ReflectedType(method.ReturnType)) { SameItem = SameItem };

    public override string ToString() => $"{repository.Display()}.{method.Name}";

    private ParameterView ViewOf(ParameterInfo parameter)
    {
        var type = TypeOf(parameter.Position);
        return new(NameOf(parameter.Position), new ReflectedType(type), parameter.ParameterType.IsByRef && !parameter.IsIn)
        {
            SkipsIfNull = SkipsIfNull(parameter.Position),
            CanBeNull = !type.IsValueType || Nullable.GetUnderlyingType(type) is not null,
        };
    }
}
