using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Load;

/// <summary>
/// Makes seeded, mixed calls, and checks each answer against what it knows of its own notes. All callers contend for the wallets and
/// for one shared note. Every fourth blocks, on the thread that it was started on.
/// </summary>
internal sealed class Caller(int number, IServiceProvider services)
{
    public const int Wallets = 64, Opening = 1000, Total = Wallets * Opening;
    public const string SharedNote = "shared";

    private const int MostNotes = 8;

    private readonly Random _random = new(number);
    private readonly bool _blocks = number % 4 == 0;
    private INotes _notes;
    private IWallets _wallets;

    public List<Note> Own { get; } = [];

    public int[] Moved { get; } = new int[Wallets];

    public int Transfers { get; private set; }

    public int Attempts { get; private set; }

    public int Raised { get; private set; }

    public int Conflicts { get; private set; }

    /// <summary><paramref name="goesOn"/> is asked after each step, which makes at least one call.</summary>
    public async Task RunAsync(Func<bool> goesOn)
    {
        (_notes, _wallets) = (Resolve<INotes>(), Resolve<IWallets>());
        Func<Task>[] steps =
            [AddAsync, ChangeAsync, SaveAllAsync, PatchAsync, ReadAsync, ReadAsync, ReadAsync, RaiseAsync, TransferAsync, AuditAsync];
        do
        {
            await steps[_random.Next(steps.Length)]();
        }
        while (goesOn());
    }

    // NUnit's assertions share a context that is not made for this many threads.
    private static void Check<T>(IEnumerable<T> actual, IEnumerable<T> expected)
    {
        if (!actual.SequenceEqual(expected))
        {
            throw new InvalidOperationException($"Got [{string.Join(", ", actual)}], expected [{string.Join(", ", expected)}].");
        }
    }

    private static IEnumerable<Note> ById(IEnumerable<Note> notes) => notes.OrderBy(note => note.Id, StringComparer.Ordinal);

    private T Resolve<T>()
        where T : class => _blocks ? BlockingProxy.Over(services.GetRequiredService<T>()) : services.GetRequiredService<T>();

    private async Task AddAsync()
    {
        if (Own.Count < MostNotes)
        {
            Own.Add(await _notes.SaveAsync(new Note { Owner = number, Count = _random.Next(100) }));
            return;
        }

        await _notes.DeleteAsync(Own[0]);
        Own.RemoveAt(0);
    }

    private Task ChangeAsync()
    {
        if (Own.Count == 0)
        {
            return AddAsync();
        }

        Own[^1].Count++;
        return _notes.SaveAsync(Own[^1]);
    }

    private Task SaveAllAsync()
    {
        Own.ForEach(note => note.Count++);
        return Own.Count == 0 ? AddAsync() : _notes.SaveAllAsync(Own);
    }

    private async Task PatchAsync()
    {
        if (Own.Count == 0)
        {
            await AddAsync();
            return;
        }

        Own[0] = Own[0] with { Count = _random.Next(100), Version = Own[0].Version + 1 };
        Check([await _notes.PatchAsync(Own[0].Id, new { Own[0].Count })], [Own[0]]);
    }

    private async Task ReadAsync()
    {
        switch (_random.Next(_blocks ? 5 : 7))
        {
            case 0:
                Check(ById(await _notes.FindByOwnerAsync(number)), ById(Own));
                break;
            case 1:
                Check(ById(await _notes.AtLeastAsync(number, 50)), ById(Own.Where(note => note.Count >= 50)));
                break;
            case 2:
                var page = await _notes.FindByOwnerOrderByCountAsync(number, PageRequest.Of(0, 3));
                Check(page.Content.Select(tally => tally.Count), Own.Select(note => note.Count).Order().Take(3));
                break;
            case 3:
                Check([await _notes.CountAsync(Example.From(() => new Note { Owner = number }))], [Own.Count]);
                break;
            case 4:
                Check(ById(await _notes.FindAllAsync(note => note.Owner == number)), ById(Own));
                break;
            case 5:
                Check(ById(await _notes.AsQueryable().Where(note => note.Owner == number).ToListAsync()), ById(Own));
                break;
            default:
                // Left early, so that its cursor has to be closed.
                Check([await _notes.StreamByOwner(number).Take(3).CountAsync(Own.Contains)], [Math.Min(3, Own.Count)]);
                break;
        }
    }

    private async Task RaiseAsync()
    {
        try
        {
            if (_random.Next(2) == 0)
            {
                await _notes.UpdateByIdAsync(SharedNote, Builders<Note>.Update.Inc(note => note.Count, 1));
            }
            else
            {
                var shared = await _notes.FindByIdAsync(SharedNote);
                await _notes.SaveAsync(shared with { Count = shared.Count + 1 });
            }

            Raised++;
        }
        catch (OptimisticLockingException)
        {
            Conflicts++;
        }
    }

    private async Task TransferAsync()
    {
        var (payer, amount) = (_random.Next(Wallets), _random.Next(1, 50));
        var payee = (payer + _random.Next(1, Wallets)) % Wallets;
        await InTransactionAsync(async () =>
        {
            Attempts++;
            var (from, to) = (await _wallets.FindByIdAsync(payer), await _wallets.FindByIdAsync(payee));
            (from.Balance, to.Balance) = (from.Balance - amount, to.Balance + amount);
            await _wallets.SaveAllAsync([from, to]);
        });
        (Moved[payer], Moved[payee], Transfers) = (Moved[payer] - amount, Moved[payee] + amount, Transfers + 1);
    }

    private Task AuditAsync() =>
        InTransactionAsync(async () => Check([(await _wallets.FindAllAsync()).Sum(wallet => wallet.Balance)], [Total]));

    private Task InTransactionAsync(Func<Task> work)
    {
        var transactions = services.GetRequiredService<IMongoTransactions>();
        if (!_blocks)
        {
            return transactions.RunAsync(_ => work());
        }

        transactions.Run(() => work().GetAwaiter().GetResult());
        return Task.CompletedTask;
    }
}
