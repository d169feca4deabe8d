using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

/// <summary>One query on one of up to 1,000 entities, through the driver or through its repository.</summary>
internal abstract class FirstQuery
{
    private static readonly Type[] Digits =
    [
        typeof(byte), typeof(sbyte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong), typeof(float),
        typeof(double),
    ];

    public abstract Type Repository { get; }

    public static List<FirstQuery> Many(int count) => [.. Enumerable.Range(0, count)
        .Select(number => typeof(FirstQuery<,,>).MakeGenericType(Digits[number / 100], Digits[number / 10 % 10], Digits[number % 10]))
        .Select(type => (FirstQuery)Activator.CreateInstance(type)!)];

    public abstract Task<int> CountRowsAsync(IMongoDatabase database, string lastname, int age);

    public abstract Task<int> CountRowsAsync(IServiceProvider services, string lastname, int age);
}

internal sealed class FirstQuery<THundreds, TTens, TUnits> : FirstQuery
{
    public override Type Repository => typeof(IWideRepository<Account<THundreds, TTens, TUnits>>);

    public override Task<int> CountRowsAsync(IMongoDatabase database, string lastname, int age) => Rows.CountAsync(database
        .GetCollection<Account<THundreds, TTens, TUnits>>("customer")
        .Find(account => account.Lastname == lastname && account.Age > age).ToListAsync());

    public override Task<int> CountRowsAsync(IServiceProvider services, string lastname, int age) => Rows.CountAsync(services
        .GetRequiredService<IWideRepository<Account<THundreds, TTens, TUnits>>>().FindByLastnameAndAgeGreaterThanAsync(lastname, age));
}

file static class Rows
{
    public static async Task<int> CountAsync<T>(Task<List<T>> rows) => (await rows).Count;
}
