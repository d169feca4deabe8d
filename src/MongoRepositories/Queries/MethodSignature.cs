using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>A method of a repository interface, and how errors name it.</summary>
internal sealed class MethodSignature(Type repository, MethodInfo method)
{
    public MethodInfo Method => method;

    public ParameterInfo[] Parameters { get; } = method.GetParameters();

    public string NameOf(int position) => Parameters[position].Name ?? $"#{position}";

    public Type TypeOf(int position) => Parameters[position].ParameterType is { IsByRef: true } reference
        ? reference.GetElementType()!
        : Parameters[position].ParameterType;

    public object Required(object? argument, int position) => argument ?? throw new ArgumentNullException(
        NameOf(position), $"{this} needs a value here. Null does not skip a condition: declare another method for that.");

    public MethodView ToView(string name) => new(
        name,
        [
            .. Parameters.Select(one =>
                new ParameterView(NameOf(one.Position), new ReflectedType(TypeOf(one.Position)), one.ParameterType.IsByRef && !one.IsIn)),
        ],
        new ReflectedType(method.ReturnType));

    public override string ToString() => $"{repository.Display()}.{method.Name}";
}
